package io.cobrastreams.testing;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Hears what the product logs. */
public final class Logs {
  private Logs() {}

  /** Returns the messages of a package's classes during some work. */
  public static List<String> of(String packageName, Runnable work) {
    Logger log = (Logger) LoggerFactory.getLogger(packageName);
    ListAppender<ILoggingEvent> said = new ListAppender<>();
    said.start();
    log.addAppender(said);
    try {
      work.run();
    } finally {
      log.detachAppender(said);
    }
    return said.list.stream().map(ILoggingEvent::getFormattedMessage).toList();
  }
}
