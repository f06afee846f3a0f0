package io.cmhd.server.explore;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Headless Chromium, and what a user does with it. Each act waits until the page has settled. */
public final class Browser implements AutoCloseable {
  /** The variable that holds the path of ChromeDriver. {@code .ci/browser} sets it. */
  public static final String DRIVER = "CMHD_TEST_CHROMEDRIVER";

  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final ChromeDriverService service;
  private final RemoteWebDriver driver;

  public Browser(Path downloads) throws IOException {
    String path = Objects.requireNonNull(System.getenv(DRIVER), "run this under .ci/browser");
    service = new ChromeDriverService.Builder().usingDriverExecutable(new File(path)).build();
    service.start();
    ChromeOptions options =
        new ChromeOptions()
            .addArguments("--headless", "--window-size=1400,1400", "--lang=en-US")
            .addArguments("--disable-gpu", "--disable-dev-shm-usage", "--disable-quic")
            .addArguments("--disable-background-networking", "--disable-component-update")
            .setExperimentalOption(
                "prefs", Map.of("download.default_directory", downloads.toAbsolutePath() + ""));
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox"); // Chromium does not start as root without it.
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    driver = new RemoteWebDriver(service.getUrl(), options, /* enableTracing= */ false);
    driver.manage().timeouts().implicitlyWait(PATIENCE).scriptTimeout(PATIENCE);
  }

  public RemoteWebDriver driver() {
    return driver;
  }

  public void open(URI page) {
    driver.get("about:blank");
    driver.get(page.toString());
    settle();
  }

  public void settle() {
    find("main[aria-busy=false]");
  }

  /** The first element that a CSS selector matches, once there is one. */
  public WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  public void click(String selector) {
    find(selector).click();
    settle();
  }

  /** Clicks the element that has a text, among those that a selector matches. */
  public void click(String selector, String text) {
    String script =
        "return [...document.querySelectorAll(arguments[0])]"
            + ".find(each => each.textContent.trim() === arguments[1])";
    Object found = driver.executeScript(script, selector, text);
    ((WebElement) Objects.requireNonNull(found, selector + " with " + text)).click();
    settle();
  }

  public void type(String selector, CharSequence... keys) {
    find(selector).sendKeys(keys);
    settle();
  }

  /** Presses keys wherever the focus is. */
  public void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
    settle();
  }

  /** Drags across the chart, between two fractions of its width. */
  public void brush(double from, double to) {
    over(over(new Actions(driver, Duration.ZERO), from).clickAndHold(), to).release().perform();
    settle();
  }

  /** Moves the pointer to a fraction of the chart's width. */
  public void point(double fraction) {
    over(new Actions(driver, Duration.ZERO), fraction).perform();
  }

  private Actions over(Actions actions, double fraction) {
    WebElement chart = find(".u-over");
    return actions.moveToElement(chart, (int) ((fraction - 0.5) * chart.getRect().getWidth()), 0);
  }

  /** The text of each element that a selector matches now, with its white space made spaces. */
  public List<String> texts(String selector) {
    return strings(
        "return [...document.querySelectorAll(arguments[0])]"
            + ".map(each => each.innerText.replace(/\\s+/g, ' ').trim())",
        selector);
  }

  /** Runs a script that returns a list. */
  public List<String> strings(String script, Object... arguments) {
    return ((List<?>) driver.executeScript(script, arguments))
        .stream().map(String::valueOf).toList();
  }

  /** The errors of scripts, of loading and of the security policy since the last call. */
  public List<String> complaints() {
    return driver.manage().logs().get("browser").getAll().stream().map(Object::toString).toList();
  }

  @Override
  public void close() {
    try {
      driver.quit();
    } finally {
      service.stop();
    }
  }
}
