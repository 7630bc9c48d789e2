# docs/docker.md explains the stages and the build arguments. Nothing here may need BuildKit.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS tools
SHELL ["/bin/bash", "-euo", "pipefail", "-c"]
# For networks that inspect TLS. apt reads the bundle itself; curl, git and Go use the system's store.
COPY docker/certificates/ /usr/local/share/ca-certificates/extra/
COPY docker/trust-certificates.sh /src/docker/
COPY scripts/apt.sh /src/scripts/
RUN /src/docker/trust-certificates.sh /usr/local/share/ca-certificates/extra && \
    . /src/scripts/apt.sh && apt_install cmake curl dpkg-dev g++ git libsymspg-dev make pkgconf

FROM tools AS lammps
ARG LAMMPS_SOURCE=debian
ARG LAMMPS_COMMIT=
ARG LAMMPS_PACKAGES=
COPY docker/build-lammps.sh /src/docker/
RUN /src/docker/build-lammps.sh /opt/lammps

FROM lammps AS build
ARG GO_SOURCE=debian
ARG GO_SHA256=
ARG GOPROXY
COPY docker/fetch-go.sh /src/docker/
RUN /src/docker/fetch-go.sh /src/build/go
WORKDIR /src
COPY go.mod go.sum ./
RUN build/go/bin/go mod download
COPY . .
RUN make build LAMMPS_PREFIX=/opt/lammps && \
    strip bin/comlmp && \
    install -D -t /image/usr/local/bin bin/comlmp /opt/lammps/bin/lmp && \
    install -D -t /image/opt/lammps/lib /opt/lammps/lib/liblammps.so.0 && \
    install -D -m 644 -t /image/usr/local/share/doc/comlmp LICENSE
# The libraries are unpacked here, so that the last stage needs no network and no certificates.
WORKDIR /packages
RUN dpkg-query -W -f '${Package}\n' 'libsymspg[0-9]*' libgomp1 | xargs apt-get download --quiet=2 && \
    for package in *.deb; do dpkg-deb --extract "$package" /image; done

FROM ${BASE}
COPY --from=build /image /
RUN useradd --uid 1000 --user-group --no-create-home --home-dir /data comlmp && \
    install -d -o comlmp -g comlmp /data && \
    comlmp version
USER 1000:1000
WORKDIR /data
ENTRYPOINT ["comlmp"]
CMD ["help"]
