FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY . .
RUN mvn -B --no-transfer-progress -Dquick -Dmaven.test.skip package \
    && mv target/dist/cobra-streams-* dist

# A JDK, since the Vector API's module is not in every JRE image.
FROM eclipse-temurin:17-jdk
RUN useradd --uid 10001 --create-home --home-dir /var/lib/cobra cobra
COPY --from=build /build/dist /opt/cobra
ENV PATH=/opt/cobra/bin:$PATH
# By number, so that Kubernetes can see that it is not root.
USER 10001
WORKDIR /var/lib/cobra
EXPOSE 8080
ENTRYPOINT ["cobra"]
CMD ["--help"]
