# podman build --format docker -t masseyd .    (the OCI format has no health check)
ARG BASE=docker.io/library/debian:trixie-slim
FROM ${BASE} AS build
WORKDIR /src
COPY bootstrap ./
COPY build-aux/install-packages build-aux/
RUN ./bootstrap needs build && build-aux/install-packages busybox-static
COPY . .
RUN ./bootstrap build \
    && install -sD build/masseyd /image/usr/sbin/masseyd \
    && install -D /bin/busybox /image/bin/wget \
    && for library in $(ldd build/masseyd | grep -o '/[^ ]*'); do install -D "$library" "/image$library"; done \
    && cp --parents /usr/share/doc/*/copyright /image \
    && install -d /image/etc /state/masseyd && install -d -m 1777 /image/tmp \
    && echo 'masseyd:x:8469:8469::/var/lib/masseyd:' >/image/etc/passwd

# The daemon and its libraries, with no shell.
FROM scratch
COPY --from=build /image /
COPY --from=build --chown=8469:8469 /state /var/lib
USER 8469:8469
VOLUME /var/lib/masseyd
EXPOSE 8469
HEALTHCHECK --interval=10s --timeout=5s CMD ["/bin/wget", "-qO", "-", "http://127.0.0.1:8469/healthz"]
ENTRYPOINT ["/usr/sbin/masseyd", "--listen=0.0.0.0:8469", "--store=sqlite:/var/lib/masseyd/sessions.db", \
    "--token-file=/run/secrets/tokens"]
