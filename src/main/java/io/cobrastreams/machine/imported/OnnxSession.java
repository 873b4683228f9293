package io.cobrastreams.machine.imported;

import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * A graph in ONNX Runtime's native memory. It may be closed while threads still score with it, as
 * at a swap: that waits for those under way, and a latecomer opens it again.
 */
final class OnnxSession {
  /** Faults come as exceptions, so the runtime need not print them too. */
  static final OrtEnvironment RUNTIME =
      OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);

  private static final Cleaner CLEANER = Cleaner.create();

  private final byte[] file;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private @Nullable Open open;

  /** What nobody closes is closed once it is garbage. */
  private record Open(OrtSession session, Cleaner.Cleanable closing) {}

  interface Use<T> {
    T of(OrtSession session) throws OrtException;
  }

  OnnxSession(byte[] file) {
    this.file = file;
  }

  <T> T use(Use<T> use) throws OrtException {
    lock.readLock().lock();
    try {
      return use.of(opened().session);
    } finally {
      lock.readLock().unlock();
      Reference.reachabilityFence(this);
    }
  }

  private synchronized Open opened() throws OrtException {
    if (open == null) {
      RUNTIME.setTelemetry(false);
      try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
        // One record is too little work to share, and a sum's order must not vary.
        options.setIntraOpNumThreads(1);
        OrtSession session = RUNTIME.createSession(file, options);
        open = new Open(session, CLEANER.register(this, () -> close(session)));
      }
    }
    return open;
  }

  synchronized boolean isOpen() {
    return open != null;
  }

  void close() {
    lock.writeLock().lock();
    try {
      if (open != null) {
        open.closing.clean();
        open = null;
      }
    } finally {
      lock.writeLock().unlock();
    }
  }

  private static void close(OrtSession session) {
    try {
      session.close();
    } catch (OrtException e) {
      throw new IllegalStateException(e);
    }
  }
}
