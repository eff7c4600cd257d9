package dev.afterglow.consensus.node.internal.http;

import dev.afterglow.consensus.node.internal.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The dashboard in headless Chromium. The page redraws itself, so each question about it is one script. */
final class Page implements AutoCloseable {
    private static final String REQUIRED_BY = "afterglow.requireBrowser";

    final ChromeDriver browser = openBrowser();

    String text(String selector) {
        return String.valueOf(browser.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText).join('\\n')", selector));
    }

    boolean has(String selector) {
        return holds("document.querySelector('" + selector + "') !== null");
    }

    boolean holds(String expression) {
        return Boolean.TRUE.equals(browser.executeScript("return " + expression));
    }

    void click(String selector) {
        browser.executeScript("document.querySelector(arguments[0]).click()", selector);
    }

    void search(Object query) {
        enter("query", query.toString());
    }

    void enter(String id, String text) {
        WebElement field = browser.findElement(By.id(id));
        field.clear();
        field.sendKeys(text, Keys.ENTER);
    }

    void resize(int width, int height) {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    /** Leaves a picture in the folder target. */
    void photograph(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target")).resolve(name + ".png"),
                browser.getScreenshotAs(OutputType.BYTES));
    }

    @Override
    public void close() {
        browser.quit();
    }

    /** Both programs are named, so Selenium looks for none and downloads none. The browser can resolve no other host. */
    private static ChromeDriver openBrowser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Programs.find(REQUIRED_BY, "chromium", "chromium-browser", "google-chrome")
                        .toFile())
                .addArguments(
                        "--headless=new",
                        "--window-size=1280,1080",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--no-first-run",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            // Chromium's sandbox does not start for root.
            options.addArguments("--no-sandbox");
        }
        ChromeDriverService driver = new ChromeDriverService.Builder()
                .usingDriverExecutable(
                        Programs.find(REQUIRED_BY, "chromedriver").toFile())
                .build();
        return new ChromeDriver(driver, options);
    }
}
