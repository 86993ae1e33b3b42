"""SU(N) colour: the colour factors of structures, reduced by form/colour.h and written in a canonical basis."""
