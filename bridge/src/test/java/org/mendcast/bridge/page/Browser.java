package org.mendcast.bridge.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.mendcast.engine.testing.Tools;
import org.openqa.selenium.By;
import org.openqa.selenium.ElementClickInterceptedException;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/**
 * The installed Chromium, used as a person would use it: controls are found by the name that a screen reader speaks.
 * It can reach loopback and nothing else.
 */
final class Browser implements AutoCloseable {
    /** Resolves, where every other name fails. Unlike 127.0.0.1 it is not a secure context, like a real household's. */
    static final String HOUSE_NAME = "mendcast.lan";

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** Held so that its level lasts. Selenium warns that it has no DevTools bindings, which nothing here needs. */
    private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;

    Browser() {
        SELENIUM_LOG.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary(Tools.require("chromium").toFile())
                .addArguments(
                        "--headless=new",
                        "--no-sandbox",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--hide-scrollbars",
                        "--lang=en-GB",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP " + HOUSE_NAME + " 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-domain-reliability",
                        "--disable-sync",
                        "--no-pings",
                        "--disable-features=MediaRouter,DialMediaRouteProvider,OptimizationHints,Translate,"
                                + "AutofillServerCommunication,NetworkTimeServiceQuerying,DnsOverHttps,AsyncDns")
                .setExperimentalOption(
                        "prefs",
                        Map.of("credentials_enable_service", false, "profile.password_manager_leak_detection", false));
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "WARNING"));
        // Naming the driver keeps Selenium from looking for one to download.
        ChromeDriverService service = new ChromeDriverService.Builder()
                .usingDriverExecutable(Tools.require("chromedriver").toFile())
                .withTimeout(PATIENCE)
                .build();
        driver = new ChromeDriver(service, options);
        useScreen(1200, 800, false);
    }

    void useScreen(int width, int height, boolean dark) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
    }

    void open(String url) {
        driver.get("about:blank");
        driver.get(url);
    }

    void press(String name) {
        await(
                "a control named " + name,
                () -> controls("button, a, summary, [role=switch]", name).stream()
                        .findFirst()
                        .map(control -> {
                            script("arguments[0].scrollIntoView({block: 'center'})", control);
                            control.click();
                            return true;
                        })
                        .orElse(false));
    }

    void type(String label, String text) {
        field(label).sendKeys(Keys.chord(Keys.CONTROL, "a"), text);
    }

    WebElement field(String label) {
        await(
                "a field named " + label,
                () -> !controls("input, textarea, select", label).isEmpty());
        return controls("input, textarea, select", label).get(0);
    }

    String valueOf(String label) {
        return field(label).getDomProperty("value");
    }

    void tabTo(String name) {
        await("the Tab key to reach " + name, () -> {
            new Actions(driver).sendKeys(Keys.TAB).perform();
            return name.equals(focused().getAccessibleName().strip());
        });
    }

    /** Waits until something is refused in a way that a screen reader announces. */
    void awaitAlert() {
        await(
                "an alert",
                () -> driver.findElements(By.cssSelector("[role=alert]")).stream()
                        .anyMatch(alert -> !alert.getText().isBlank()));
    }

    WebElement focused() {
        return driver.switchTo().activeElement();
    }

    String text() {
        return (String) script("return document.body.innerText");
    }

    void awaitText(String text) {
        await("the text " + text, () -> text().contains(text));
    }

    void awaitNoText(String text) {
        await("the text " + text + " to go", () -> !text().contains(text));
    }

    Object script(String source, Object... arguments) {
        return driver.executeScript(source, arguments);
    }

    List<String> controlsWithoutAName() {
        String scope = driver.findElements(By.cssSelector("dialog[open]")).isEmpty() ? "body" : "dialog[open]";
        return driver.findElements(By.cssSelector(scope + " :is(button, a, input, select, textarea)")).stream()
                .filter(control ->
                        control.isDisplayed() && control.getAccessibleName().isBlank())
                .map(control -> control.getDomProperty("outerHTML"))
                .toList();
    }

    /** Fails on any script error or breach of the content security policy. Refusals by the API are expected. */
    void assertNoErrors() {
        assertThat(driver.manage().logs().get(LogType.BROWSER).getAll())
                .map(LogEntry::getMessage)
                .filteredOn(message -> !message.matches("(?s)\\S+/api/\\S+ - Failed to load resource.*"))
                .isEmpty();
    }

    void saveScreenshot(Path file) throws IOException {
        // Charts follow a new size in the next frame.
        driver.executeAsyncScript("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))");
        Files.createDirectories(file.getParent());
        Files.write(file, driver.getScreenshotAs(OutputType.BYTES));
    }

    void await(String what, BooleanSupplier condition) {
        long deadlineNanos = System.nanoTime() + PATIENCE.toNanos();
        while (!holds(condition)) {
            if (System.nanoTime() - deadlineNanos > 0) {
                throw new AssertionError("Waited in vain for " + what + ". The page says:\n" + text() + "\n"
                        + driver.manage().logs().get(LogType.BROWSER).getAll());
            }
            driver.executeAsyncScript("setTimeout(arguments[0], 100)");
        }
    }

    @Override
    public void close() {
        driver.quit();
    }

    private static boolean holds(BooleanSupplier condition) {
        try {
            return condition.getAsBoolean();
        } catch (StaleElementReferenceException | ElementClickInterceptedException redrawnMeanwhile) {
            return false;
        }
    }

    /** Chromium gives no name to what is hidden, or behind a modal dialog. */
    private List<WebElement> controls(String selector, String name) {
        return driver.findElements(By.cssSelector(selector)).stream()
                .filter(control -> name.equals(control.getAccessibleName().strip()))
                .toList();
    }
}
