"""Results with colour, hatted slots and polarisations are read back as what they are."""

import pytest

from pyform_reduce import Job, reduce

BUBBLE = "prop(q,m^2)*prop(q+p,0)"


@pytest.mark.parametrize(("format", "suffix"), [("text", "txt"), ("form", "frm")])
@pytest.mark.parametrize(
    ("keys", "amplitude"),
    [
        ({"colour": "N"}, f"f_(a,b,x)*f_(x,c,d)*T_(e,i,j)*q(mu)*{BUBBLE}"),
        ({"colour": "N"}, "T_(c)*T_(a)*T_(b)*T_(c)*prop(q,m^2)"),
        ({"gamma5": "bmhv"}, f"g_(1,5_,mu,hat_(q),nu,q)*{BUBBLE}"),
        ({"gamma5": "bmhv", "d_dimensional": True}, "hat_(p).k*hat_(k)(mu)*hat_(p)^2*prop(q,m^2)"),
        ({"polarisations": ["e1", "e2"]}, f"e1.q*e2.q*{BUBBLE}"),
    ],
)
def test_a_result_minus_its_amplitude_is_zero(keys, amplitude, format, suffix, tmp_path):
    job, path = Job({"result": amplitude}, **keys), tmp_path / f"saved.{suffix}"
    result = reduce(job, casimirs="colour" in keys)
    assert result.structures()
    result.save(path, format)
    assert set(Job(files=[path], **keys).vectors) == set(job.vectors)
    assert not reduce(Job({"original": f"-{amplitude}"}, files=[path], **keys), sum=True).structures()
