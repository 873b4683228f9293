package io.cobrastreams.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Tests that use a page in headless Chromium, and leave screenshots in target/screenshots. */
public abstract class InChromium {
  private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

  protected static ChromeDriver browser;

  @BeforeAll
  static void open() {
    // Selenium warns that it has no bindings for this Chromium's DevTools, which are not used.
    SELENIUM_LOG.setLevel(Level.SEVERE);
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Prerequisites.program("chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-sync",
                "--disable-background-networking",
                "--disable-component-update",
                "--hide-scrollbars");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    ChromeDriverService driver =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(Prerequisites.program("chromedriver").toFile())
            .build();
    browser = new ChromeDriver(driver, options);
  }

  @AfterAll
  static void close() {
    if (browser != null) {
      browser.quit();
    }
  }

  protected static void visit(String url, int width, String scheme) {
    resize(width, width < 600 ? 640 : 900);
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    browser.get(url);
  }

  protected static void resize(Object width, Object height) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
  }

  protected static void awaitText(String id, String... texts) {
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(() -> assertThat(browser.findElement(By.id(id)).getText()).contains(texts));
  }

  protected static void screenshot(String name) throws Exception {
    resize(
        browser.executeScript("return innerWidth"),
        browser.executeScript("return document.body.scrollHeight"));
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
  }

  /** Asserts that an element can be read whole without scrolling. */
  protected static void assertInView(String selector) {
    String script =
        """
        const box = document.querySelector(arguments[0]).getBoundingClientRect();
        return box.height > 0 && box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth""";
    await()
        .alias(selector + " in view")
        .until(() -> browser.executeScript(script, selector).equals(true));
  }

  /** Reads elements in one step, since a refresh may replace them between two. */
  protected static List<String> texts(String selector) {
    String script =
        "return [...document.querySelectorAll(arguments[0])].map((each) => each.innerText)";
    List<?> texts = (List<?>) browser.executeScript(script, selector);
    return texts.stream().map(String::valueOf).toList();
  }
}
