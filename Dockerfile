# docs/docker.md explains the stages and the build arguments.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS tools
SHELL ["/bin/bash", "-euo", "pipefail", "-c"]
COPY scripts/apt.sh /src/scripts/
RUN . /src/scripts/apt.sh && apt_update && \
    apt_install ca-certificates ccache cmake curl dpkg-dev g++ git libsymspg-dev make pkgconf

FROM tools AS lammps
ARG LAMMPS_SOURCE=debian
ARG LAMMPS_PACKAGES=
COPY docker/build-lammps.sh /src/docker/
RUN --mount=type=cache,id=comlmp-ccache,target=/root/.cache/ccache \
    /src/docker/build-lammps.sh /opt/lammps

FROM lammps AS build
ARG GO_SOURCE=debian
ARG GOPROXY
COPY docker/fetch-go.sh /src/docker/
RUN /src/docker/fetch-go.sh /src/build/go
WORKDIR /src
COPY . .
# The secret is optional: a bundle of certificates, for networks that inspect TLS.
RUN --mount=type=cache,id=comlmp-go,target=/root/.cache/go \
    --mount=type=secret,id=certificates \
    if [ -s /run/secrets/certificates ]; then export SSL_CERT_FILE=/run/secrets/certificates; fi && \
    GOCACHE=/root/.cache/go/build GOMODCACHE=/root/.cache/go/modules make build LAMMPS_PREFIX=/opt/lammps && \
    strip bin/comlmp && \
    install -D -t /image/usr/local/bin bin/comlmp /opt/lammps/bin/lmp && \
    install -D -t /image/opt/lammps/lib /opt/lammps/lib/liblammps.so.0 && \
    install -D -m 644 -t /image/usr/local/share/doc/comlmp LICENSE

FROM ${BASE}
RUN apt-get update --quiet=2 && \
    apt-get install --yes --quiet=2 --no-install-recommends '^libsymspg[0-9]+$' libstdc++6 && \
    apt-get clean && rm -rf /var/lib/apt/lists/* && \
    useradd --uid 1000 --user-group --no-create-home --home-dir /data comlmp && \
    install -d -o comlmp -g comlmp /data
COPY --from=build /image /
USER 1000:1000
WORKDIR /data
ENTRYPOINT ["comlmp"]
CMD ["help"]
