# Apache Kafka, one trainer, and as many scorers as you ask for:
#
#   COBRA_LABEL=quality docker compose up --build --scale scorer=3
#
# Kafka is then at 127.0.0.1:9092, where `cobra send`, `tail` and `models` look for it.
x-cobra: &cobra
  build: .
  depends_on:
    kafka:
      condition: service_healthy
  restart: unless-stopped
  stop_grace_period: 30s
  ports:
    # A free port for each instance: `docker compose ps` shows them.
    - "127.0.0.1::8080"

x-settings: &settings
  COBRA_BOOTSTRAP_SERVERS: kafka:19092
  COBRA_HTTP_HOST: 0.0.0.0

services:
  kafka:
    image: apache/kafka:4.2.2 # Before raising it, see "Guarantees" in docs/operations.md.
    restart: unless-stopped
    ports:
      - "127.0.0.1:9092:9092"
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      # With Kafka's defaults, consumer groups and exactly-once need three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_NUM_PARTITIONS: "4"
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:19092", "--list"]
      interval: 10s
      timeout: 20s
      retries: 12

  trainer:
    <<: *cobra
    command: ["run", "--role", "training"]
    environment:
      <<: *settings
      COBRA_LABEL: ${COBRA_LABEL:-label}

  scorer:
    <<: *cobra
    command: ["run", "--role", "scoring"]
    environment:
      <<: *settings

volumes:
  kafka:
