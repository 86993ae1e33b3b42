# From the top of the checkout:
#   docker build -f docker/Dockerfile -t pyform-reduce .
#   docker run --rm --user "$(id -u):$(id -g)" -v "$PWD:/data" pyform-reduce reduce job.toml
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS python
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 \
    && rm -rf /var/lib/apt/lists/*

FROM python AS build
RUN apt-get update && apt-get install --yes --no-install-recommends python3-venv
# The extra `fast` is always there. EXTRAS=[cluster] makes an image for Dask workers.
# PIP_CERT names a mounted certificate, where a proxy needs one.
ARG EXTRAS=""
ARG PIP_CERT
COPY docker/form.txt pyproject.toml README.md /source/
RUN python3 -m venv /opt/pyform-reduce \
    && /opt/pyform-reduce/bin/pip install --no-cache-dir --require-hashes --no-deps --requirement /source/form.txt
COPY form /source/form
COPY pyform_reduce /source/pyform_reduce
RUN /opt/pyform-reduce/bin/pip install --no-cache-dir "/source[fast]" \
    && if [ -n "${EXTRAS}" ]; then /opt/pyform-reduce/bin/pip install --no-cache-dir "/source${EXTRAS}"; fi

FROM python
COPY --from=build /opt/pyform-reduce /opt/pyform-reduce
RUN useradd --uid 1000 --create-home physicist && install -d -o physicist /data
# The cache is in the mounted folder, so it outlives the container and any uid can write it.
ENV PATH=/opt/pyform-reduce/bin:$PATH PYFORM_REDUCE_CACHE=/data/.pyform-reduce-cache
USER 1000
WORKDIR /data
ENTRYPOINT ["pyform-reduce"]
CMD ["--help"]
