package dev.afterglow.consensus.node.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.consensus.node.internal.Programs;
import dev.afterglow.consensus.node.internal.ServedNetwork;
import dev.afterglow.consensus.node.internal.TestNetwork;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** The dashboard in headless Chromium. It leaves a screenshot in target/dashboard.png. */
class DashboardTest {
    private static final String REQUIRED_BY = "afterglow.requireBrowser";
    private static final String MARKUP = "<img src=x onerror=\"document.title='run'\"><b>bold</b>";

    @Test
    void showsSlotsAdvancingAndATransactionWithItsMarkupAsText(@TempDir Path folder) throws Exception {
        ChromeDriver browser = openBrowser();
        try (ServedNetwork network = new ServedNetwork(folder, 4).startAll()) {
            TestNetwork nodes = network.nodes();
            JsonNode sent = network.sendAndWait(0, network.transfer(0, 1, 250, 0, MARKUP));
            browser.get(network.uri(0, "/").toString());

            nodes.await("a slot on the page", () -> shownSlot(browser) > 0);
            long first = shownSlot(browser);
            nodes.await("later slots", () -> shownSlot(browser) > first + 4);
            nodes.await(
                    "a strong slot",
                    () -> !browser.findElements(By.cssSelector(".slot.strong")).isEmpty());
            nodes.await(
                    "the validators",
                    () -> browser.findElements(By.cssSelector("#validators tr")).size() == 4);
            assertThat(browser.findElements(By.cssSelector("#chart canvas"))).hasSize(1);

            browser.findElement(By.id("query")).sendKeys(sent.get("slot").asText(), Keys.ENTER);
            By link = By.linkText(sent.get("id").asText());
            nodes.await("the block", () -> !browser.findElements(link).isEmpty());
            browser.findElement(link).click();
            nodes.await("the transaction", () -> text(browser, "detail").contains("finalized"));
            assertThat(text(browser, "detail"))
                    .contains(
                            MARKUP, "250", DevelopmentAccounts.key(1).address().toString());
            assertThat(browser.findElements(By.cssSelector("#detail img, #detail b")))
                    .isEmpty();
            assertThat(browser.getTitle()).isEqualTo("Afterglow");
            assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
            Files.write(Path.of("target/dashboard.png"), browser.getScreenshotAs(OutputType.BYTES));

            nodes.stop(0);
            nodes.await("the notice", () -> text(browser, "state").equals("unreachable"));
        } finally {
            browser.quit();
        }
    }

    private static long shownSlot(ChromeDriver browser) {
        return Long.parseLong("0" + text(browser, "slot").replaceAll("\\D", ""));
    }

    private static String text(ChromeDriver browser, String id) {
        return browser.findElement(By.id(id)).getText();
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
