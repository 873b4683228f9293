package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.OutputFormat;
import io.cobrastreams.format.registry.RegistrySettings;
import io.cobrastreams.format.registry.SchemaRegistry;
import io.cobrastreams.format.registry.TlsStores;
import io.cobrastreams.format.registry.TlsStores.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** How the records on the topics are written, and where their schemas are. */
public final class FormatOptions {
  @Option(
      names = "--input-format",
      paramLabel = "FORM",
      converter = InputFormatName.class,
      description =
          "Take input records in one form only: json, avro (single object), confluent, bare-avro"
              + " or bare-protobuf. Default: auto, which recognizes all but the bare ones.")
  private InputFormat input = InputFormat.AUTO;

  @Option(
      names = "--prediction-format",
      paramLabel = "FORM",
      converter = OutputFormatName.class,
      description =
          "Write predictions as json (default), avro (single object) or protobuf;"
              + " or behind a registry's id as confluent (Avro), confluent-json or confluent-protobuf."
              + " The forms explained-avro and explained-confluent have room for contributions.")
  private OutputFormat output = OutputFormat.JSON;

  @Option(
      names = "--schema-dir",
      paramLabel = "DIR",
      description = "A folder of the .avsc or .proto files with which records were written.")
  private @Nullable Path schemaFolder;

  @Option(
      names = "--protobuf-message",
      paramLabel = "NAME",
      description =
          "The message of bare-protobuf records. Default: the only one that is no other's field.")
  private @Nullable String message;

  @Option(
      names = "--schema-registry-url",
      paramLabel = "URL",
      description = "The Schema Registry; give several of its URLs with commas between.")
  private @Nullable String url;

  @Option(
      names = "--schema-registry-auth",
      paramLabel = "USER:PASSWORD",
      description = "Basic authentication for the registry, or the OAuth client's id and secret.")
  private @Nullable String basicAuth;

  @Option(
      names = "--schema-registry-token",
      paramLabel = "TOKEN",
      description = "A bearer token for the registry.")
  private @Nullable String token;

  @Option(
      names = "--schema-registry-oauth-url",
      paramLabel = "URL",
      description =
          "An OAuth token endpoint, which gives the registry's tokens for client credentials.")
  private @Nullable String oauthUrl;

  @Option(
      names = "--schema-registry-oauth-scope",
      paramLabel = "SCOPE",
      description = "The scope to ask of the OAuth server. Default: none.")
  private @Nullable String oauthScope;

  @Option(
      names = "--schema-registry-truststore",
      paramLabel = "FILE",
      description = "Certificates to trust: PEM, PKCS #12 or JKS. Default: the JDK's.")
  private @Nullable Path truststore;

  @Option(
      names = "--schema-registry-truststore-password",
      paramLabel = "PASSWORD",
      description = "The truststore's password.")
  private @Nullable String truststorePassword;

  @Option(
      names = "--schema-registry-keystore",
      paramLabel = "FILE",
      description =
          "Our key and certificate for mutual TLS: PKCS #12, JKS, or one PEM file with both.")
  private @Nullable Path keystore;

  @Option(
      names = "--schema-registry-keystore-password",
      paramLabel = "PASSWORD",
      description = "The keystore's password.")
  private @Nullable String keystorePassword;

  @Option(
      names = "--schema-registry-timeout-ms",
      paramLabel = "MS",
      description = "How long one request to the registry may take. Default: 3000.")
  private long timeoutMillis = RegistrySettings.DEFAULT_TIMEOUT.toMillis();

  /** Returns the settings; call it once, since threads that share them share their schemas. */
  public FormatSettings settings() {
    FormatSettings.Builder settings = FormatSettings.builder().input(input).output(output);
    if (schemaFolder != null) {
      settings.schemaFolder(schemaFolder);
    }
    if (message != null) {
      settings.protobufMessage(message);
    }
    if (url != null) {
      settings.registry(new SchemaRegistry(withTls(registry(url))));
    } else if (output.needsRegistry()) {
      throw new UsageException(
          "--prediction-format " + spelling(output) + " needs --schema-registry-url.");
    }
    return settings.build();
  }

  private RegistrySettings registry(String urls) {
    if (basicAuth != null && token != null) {
      throw new UsageException("Set --schema-registry-auth or --schema-registry-token, not both.");
    }
    if (oauthUrl == null ? oauthScope != null : basicAuth == null) {
      throw new UsageException(
          "OAuth needs --schema-registry-oauth-url, and --schema-registry-auth CLIENT_ID:SECRET.");
    }
    try {
      RegistrySettings registry =
          RegistrySettings.at(urls).withTimeout(Duration.ofMillis(timeoutMillis));
      if (basicAuth != null) {
        return oauthUrl == null
            ? registry.withBasicAuth(basicAuth)
            : registry.withOauth(oauthUrl, basicAuth, oauthScope);
      }
      return token == null ? registry : registry.withToken(token);
    } catch (CobraException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private RegistrySettings withTls(RegistrySettings registry) {
    if (truststore == null && keystore == null) {
      return registry;
    }
    return registry.withTls(
        TlsStores.context(
            truststore == null ? null : new Store(truststore, truststorePassword),
            keystore == null ? null : new Store(keystore, keystorePassword)));
  }

  private static String spelling(Enum<?> form) {
    return form.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static <T extends Enum<T>> T named(String name, T[] forms) {
    for (T form : forms) {
      if (spelling(form).equalsIgnoreCase(name.replace('_', '-'))) {
        return form;
      }
    }
    String known =
        Arrays.stream(forms).map(FormatOptions::spelling).collect(Collectors.joining(", "));
    throw new TypeConversionException("expected one of " + known + ", but was '" + name + "'");
  }

  static final class InputFormatName implements ITypeConverter<InputFormat> {
    @Override
    public InputFormat convert(String name) {
      return named(name, InputFormat.values());
    }
  }

  static final class OutputFormatName implements ITypeConverter<OutputFormat> {
    @Override
    public OutputFormat convert(String name) {
      return named(name, OutputFormat.values());
    }
  }
}
