# One image for coordinator, workers and page. Build from the repository's root:
#   docker build -f docker/Dockerfile -t dps .
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/DpsCluster.Cli --configuration Release --use-current-runtime --no-self-contained --output /opt/dps \
      -p:RunAnalyzers=false \
    && install docker/healthcheck.sh /opt/dps/dps-healthcheck

FROM ${RUNTIME_IMAGE}
COPY --from=build /opt/dps /opt/dps
RUN mkdir -p /srv/results && chown 1654:1654 /srv/results
ENV PATH=/opt/dps:$PATH
WORKDIR /srv/results
USER 1654:1654
ENTRYPOINT ["dps"]
CMD ["--help"]
