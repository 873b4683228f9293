package io.cobrastreams.cli.console;

import io.cobrastreams.streams.Requirements;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.utils.SecurityUtils;

/** Prints a pipeline's topics and ACLs as a script for Kafka's own tools. */
public final class SetupScript {
  private SetupScript() {}

  /** Prints one command for each topic, then one for each resource. */
  public static void print(Requirements needed, PrintWriter out) {
    out.println(
        """
        # Run this with an administrator's rights, after setting, for example:
        #   KAFKA="--bootstrap-server kafka:9092 --command-config admin.properties" PRINCIPAL=User:cobra
        # Leave out segment.bytes if the cluster refuses it. Whoever sends records needs Write on their topic.
        """);
    needed.topics().forEach(topic -> out.println(creation(topic)));
    out.println();
    needed.rights().keySet().stream()
        .sorted(
            Comparator.comparing(ResourcePattern::resourceType)
                .thenComparing(ResourcePattern::name))
        .forEach(
            resource ->
                out.println(grant(resource, needed.rights().getOrDefault(resource, Set.of()))));
    out.flush();
  }

  private static String creation(NewTopic topic) {
    StringBuilder line =
        new StringBuilder("kafka-topics.sh $KAFKA --create --if-not-exists --topic ");
    line.append(topic.name()).append(" --partitions ").append(topic.numPartitions());
    if (topic.replicationFactor() > 0) {
      line.append(" --replication-factor ").append(topic.replicationFactor());
    }
    new TreeMap<>(topic.configs())
        .forEach((key, value) -> line.append(" --config ").append(quoted(key + "=" + value)));
    return line.toString();
  }

  private static String grant(ResourcePattern resource, Set<AclOperation> operations) {
    StringBuilder line =
        new StringBuilder("kafka-acls.sh $KAFKA --add --allow-principal \"$PRINCIPAL\" --");
    line.append(resource.resourceType().name().toLowerCase(Locale.ROOT).replace('_', '-'));
    line.append(' ').append(resource.name());
    if (resource.patternType() == PatternType.PREFIXED) {
      line.append(" --resource-pattern-type prefixed");
    }
    operations.forEach(
        operation -> line.append(" --operation ").append(SecurityUtils.operationName(operation)));
    return line.toString();
  }

  private static String quoted(String word) {
    return word.matches("[\\w.,=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
