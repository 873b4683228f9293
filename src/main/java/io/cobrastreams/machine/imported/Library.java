package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The libraries whose files can be read, each known by how its files begin. */
public enum Library {
  LIGHTGBM("LightGBM"),
  XGBOOST("XGBoost"),
  ONNX("ONNX");

  /** A file travels inside every model that uses it, and each scorer holds it in the heap. */
  public static final int MOST_BYTES = 64 << 20;

  /** How much of a file tells its library. */
  public static final int TELLING_BYTES = 64;

  private static final Pattern LIGHTGBM_START = Pattern.compile("(ï»¿)?tree\r?\nversion=");
  private static final Pattern XGBOOST_START = Pattern.compile("(ï»¿)?\\s*\\{\\s*\"learner\"");

  /** The field ir_version, and the tag of a field that may follow it. */
  private static final Pattern ONNX_START = Pattern.compile("\\x08[\\x01-\\x1f][\\x12\\x1a\"(2:B]");

  /** What Python users have at hand in place of a file that can be read. */
  private static final Map<String, String> NEAR_MISSES =
      Map.of(
          "\\x80[\\x02-\\x05]",
          "This is a Python pickle, which only Python can read. Save the model with save_model, or as ONNX.",
          "\\{[LiU].{1,8}learner|binf",
          "This is XGBoost's binary form. Save the model under a name that ends in .json.",
          "\\s*\\{\\s*\"name\":\\s*\"tree\"",
          "This is LightGBM's dump_model. Save the model with save_model.",
          "\\s*\\[\\s*\\{\\s*\"nodeid\"|booster\\[0]",
          "This is XGBoost's dump_model. Save the model with save_model, as .json.",
          "CBM1",
          "This is CatBoost's own form. Save the model with format=\"onnx\".");

  private final String title;

  Library(String title) {
    this.title = title;
  }

  /** Tells whether a file begins as another library's model does, readable or not. */
  public static boolean mayBeForeign(byte[] file) {
    return of(file).isPresent() || adviceOn(file).isPresent();
  }

  private static Optional<Library> of(byte[] file) {
    return Stream.of(values()).filter(each -> begins(file, each.start())).findFirst();
  }

  private static Optional<String> adviceOn(byte[] file) {
    return NEAR_MISSES.entrySet().stream()
        .filter(miss -> begins(file, Pattern.compile(miss.getKey(), Pattern.DOTALL)))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  private static boolean begins(byte[] file, Pattern start) {
    return start
        .matcher(
            new String(file, 0, Math.min(file.length, TELLING_BYTES), StandardCharsets.ISO_8859_1))
        .lookingAt();
  }

  /**
   * Reads a file of any of the libraries.
   *
   * @throws CobraException if it is of none, is damaged, or uses what is not supported
   */
  public static ImportedModel read(byte[] file) {
    Library library =
        of(file)
            .orElseThrow(
                () ->
                    new CobraException(
                        adviceOn(file).orElse("This is not a LightGBM, XGBoost or ONNX model.")));
    try {
      if (file.length > MOST_BYTES) {
        throw new CobraException("It is over the limit of 64 MiB.");
      }
      ImportedModel model = library.parse(file);
      if (model.inputs().isEmpty() || model.inputs().size() >= Row.MAX_CELLS) {
        throw new CobraException("It must read from 1 to 10,000 columns.");
      }
      return model;
    } catch (CobraException e) {
      throw new CobraException(
          "The %s model cannot be used. %s".formatted(library.title, e.getMessage()), e);
    } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new CobraException(
          "The %s model is damaged or incomplete (%s). Save or copy it again."
              .formatted(library.title, Wording.printable(String.valueOf(e.getMessage()), 200)),
          e);
    }
  }

  private Pattern start() {
    return switch (this) {
      case LIGHTGBM -> LIGHTGBM_START;
      case XGBOOST -> XGBOOST_START;
      case ONNX -> ONNX_START;
    };
  }

  private ImportedModel parse(byte[] file) throws IOException {
    return switch (this) {
      case LIGHTGBM -> LightGbmText.read(file);
      case XGBOOST -> XgboostJson.read(file);
      case ONNX -> onnx(file);
    };
  }

  private static ImportedModel onnx(byte[] file) {
    try {
      return new OnnxModel(file);
    } catch (NoClassDefFoundError | UnsatisfiedLinkError | ExceptionInInitializerError e) {
      throw new CobraException(
          "It needs com.microsoft.onnxruntime:onnxruntime on the class path, and a platform that this supports (%s)."
              .formatted(Wording.printable(e.toString(), 200)),
          e);
    }
  }
}
