package io.cobrastreams.cli.console;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.cobrastreams.feature.Wording;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import org.slf4j.LoggerFactory;

/**
 * Logs to standard error, one line an event: our own news, and only the errors of libraries. It
 * stands aside for a user's own Logback file. The jar does not register it as a service, which
 * would take over the logging of any program that uses the library.
 */
public final class LogSetup extends ContextAwareBase implements Configurator {
  private static final String OURS = "io.cobrastreams";
  private static final String APPENDER = "cobra";

  /** Their errors either mend themselves, or reach us as exceptions and get better words. */
  private static final List<String> ALARMISTS =
      List.of(
          "io.javalin.Javalin",
          "kafka.server.ControllerApis",
          "kafka.server.ReplicaManager",
          "org.apache.kafka.clients.consumer.internals.ConsumerRebalanceListenerInvoker",
          "org.apache.kafka.streams");

  /** Takes over the logging of this process. */
  public static void install() {
    if (LoggerFactory.getILoggerFactory() instanceof LoggerContext logs && !userHasOwnFile()) {
      logs.reset();
      new LogSetup().configure(logs);
    }
  }

  private static boolean userHasOwnFile() {
    return System.getProperty("logback.configurationFile") != null
        || LogSetup.class.getResource("/logback.xml") != null
        || LogSetup.class.getResource("/logback-test.xml") != null;
  }

  @Override
  public ExecutionStatus configure(LoggerContext logs) {
    if (userHasOwnFile()) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(new LogLine(logs.getLogger(OURS)));
    encoder.setCharset(StandardCharsets.UTF_8);
    ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
    appender.setContext(logs);
    appender.setName(APPENDER);
    appender.setTarget("System.err");
    appender.setEncoder(encoder);
    appender.start();
    logs.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    setLevels(logs, Level.INFO, Level.ERROR);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  public static void verbose(boolean verbose) {
    setLevels(verbose ? Level.DEBUG : Level.INFO, verbose ? Level.INFO : Level.ERROR);
  }

  /** Leaves only warnings, for a command that tells its own story. */
  public static void hush() {
    if (!LoggerFactory.getLogger(OURS).isDebugEnabled()) {
      setLevels(Level.WARN, Level.ERROR);
    }
  }

  private static void setLevels(Level ours, Level libraries) {
    if (LoggerFactory.getILoggerFactory() instanceof LoggerContext logs
        && logs.getLogger(Logger.ROOT_LOGGER_NAME).getAppender(APPENDER) != null) {
      setLevels(logs, ours, libraries);
    }
  }

  private static void setLevels(LoggerContext logs, Level ours, Level libraries) {
    logs.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(libraries);
    logs.getLogger(OURS).setLevel(ours);
    // Smile logs a line for each tree.
    logs.getLogger("smile").setLevel(Level.ERROR);
    for (String name : ALARMISTS) {
      logs.getLogger(name).setLevel(ours == Level.DEBUG ? libraries : Level.OFF);
    }
  }

  /** Spells an event without secrets, and so that text from a record cannot forge a line. */
  public static final class LogLine extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME =
        DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT)
            .withZone(ZoneId.systemDefault());

    private final Logger ours;

    public LogLine(Logger ours) {
      this.ours = ours;
    }

    @Override
    public String doLayout(ILoggingEvent event) {
      String logger = event.getLoggerName();
      String origin =
          logger.startsWith(OURS) ? "" : logger.substring(logger.lastIndexOf('.') + 1) + ": ";
      String message = origin + event.getFormattedMessage();
      String trace = "";
      IThrowableProxy thrown = event.getThrowableProxy();
      if (thrown != null && ours.isDebugEnabled()) {
        trace = Secrets.hide(ThrowableProxyUtil.asString(thrown));
      } else if (thrown != null && thrown.getMessage() != null) {
        message += message.contains(thrown.getMessage()) ? "" : " (" + thrown.getMessage() + ")";
      }
      return "%s %-5s %s%n%s"
          .formatted(
              TIME.format(event.getInstant()),
              event.getLevel(),
              Wording.printable(Secrets.hide(message)),
              trace);
    }
  }
}
