# Untried: this file has never been built by a container engine.
# From the top of the source tree: docker build -f deploy/Dockerfile -t mendcast .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Pwithout-tests package

FROM eclipse-temurin:17-jre
RUN apt-get update \
    && apt-get install --yes --no-install-recommends dvb-tools \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --system --user-group --groups video --home-dir /data mendcast \
    && install -d -o mendcast -g mendcast -m 0700 /data
COPY --from=build /source/bridge/target/mendcast.jar /source/deploy/mendcast /opt/mendcast/
ENV PATH=/opt/mendcast:$PATH MENDCAST_DATA_DIR=/data
USER mendcast
VOLUME /data
EXPOSE 5004/tcp 5005/udp
ENTRYPOINT ["mendcast"]
CMD ["serve"]
