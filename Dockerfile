# The default image reads meshes. `--target cad` adds OpenCASCADE, for STEP and IGES.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/packages deploy/packages
RUN grep -v '^#' deploy/packages/build.txt | xargs deploy/packages/install.sh
COPY . .
RUN cmake -S . -B build -G Ninja && cmake --build build --target package \
    && mv build/elastica_*.deb /elastica.deb && mv build/elastica-cad_*.deb /elastica-cad.deb

FROM ${BASE} AS core
COPY --from=build /elastica.deb /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/elastica.deb \
    && apt-get clean && rm -rf /tmp/elastica.deb /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --home-dir /var/lib/elastica --shell /usr/sbin/nologin elastica \
    && install -d -o 10001 -g 10001 -m 0750 /var/lib/elastica

USER 10001:10001
ENV ELASTICA_LISTEN=0.0.0.0:8080 XDG_STATE_HOME=/var/lib
VOLUME /var/lib/elastica
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["elasticad", "--health-check"]
ENTRYPOINT ["elasticad"]

FROM core AS cad
USER root
COPY --from=build /elastica-cad.deb /tmp/
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/elastica-cad.deb \
    && apt-get clean && rm -rf /tmp/elastica-cad.deb /var/lib/apt/lists/*
USER 10001:10001

FROM core
