# Build with: docker build -t afterglow .
# The archive is made in here, so that its hash kernel is for the image's system and not for yours.
FROM maven:3.9-eclipse-temurin-17 AS build
RUN apt-get update -q && apt-get install -q -y --no-install-recommends gcc libc6-dev
COPY . /src
RUN cd /src && AFTERGLOW_REQUIRE_KERNEL=1 mvn -B -q -Dmaven.test.skip package

FROM eclipse-temurin:17-jre
COPY --from=build /src/tools/target/afterglow-*.tar.gz /tmp/afterglow.tar.gz
# A new volume takes its owner from the folder that it covers.
RUN mkdir -p /opt/afterglow /data /public \
    && tar -xzf /tmp/afterglow.tar.gz --strip-components 1 --no-same-owner -C /opt/afterglow \
    && rm /tmp/afterglow.tar.gz \
    && chown 10001:10001 /data /public \
    && /opt/afterglow/bin/afterglow-archive-classes
ENV PATH=/opt/afterglow/bin:$PATH
# The other half of the container's memory is for RocksDB, the sockets' buffers and the JVM itself.
ENV AFTERGLOW_JAVA_OPTS=-XX:MaxRAMPercentage=50
USER 10001:10001
WORKDIR /data
EXPOSE 7400/tcp 7400/udp 7401/tcp
# The launcher replaces itself with the JVM, which is then process 1 and stops in order on SIGTERM.
ENTRYPOINT ["afterglow"]
CMD ["--help"]
