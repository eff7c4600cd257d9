package dev.afterglow.tools.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.afterglow.tools.internal.cli.Execution;
import dev.afterglow.tools.internal.report.Figure.Axis;
import dev.afterglow.tools.internal.report.Figure.Line;
import dev.afterglow.tools.internal.report.Figure.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.logging.LogType;

/** The report of a run with a partition, in headless Chromium. It leaves target/figure.svg and target/report.pdf. */
class HtmlReportTest {
    private static final List<String> SCHEMES = List.of("wots", "wots-full", "falcon-512");

    @TempDir
    static Path folder;

    private static Browser browser;
    private static JsonNode runs;

    @BeforeAll
    static void simulateAndOpenBrowser() throws IOException {
        browser = new Browser(folder);
        runs = Execution.of(
                        "simulate",
                        "--nodes=4",
                        "--slots=40",
                        "--scheme",
                        String.join(",", SCHEMES),
                        "--fault",
                        "4s partition 0,1/2,3",
                        "--fault",
                        "8s heal",
                        "--json",
                        "--report",
                        folder.resolve("report.html"))
                .json()
                .get("runs");
        Files.createDirectories(Path.of("target"));
    }

    @AfterAll
    static void closeBrowser() {
        if (browser != null) browser.close();
    }

    @BeforeEach
    void openReport() {
        // Opening the page that is open would be a reload, which keeps the menu's choice.
        browser.driver.get("about:blank");
        open(folder.resolve("report.html"));
    }

    @AfterEach
    void noScriptFailed() {
        assertThat(browser.driver.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    }

    @Test
    void theDownloadedFigureStandsAloneAndTellsItsLinesApartWithoutColour() throws Exception {
        Path image = browser.download(shown(By.linkText("Download SVG")).get(0), "simulated-final-by-stake.svg");
        Files.copy(image, Path.of("target/figure.svg"), StandardCopyOption.REPLACE_EXISTING);
        open(image);

        assertThat(texts(".heading text")).contains("Simulated in virtual time");
        assertThat(texts(".legend text")).isEqualTo(SCHEMES);
        assertThat(texts(".axes text")).contains("100", "Share of stake, %", "Latency, ms");
        assertThat(attributes(".lines .stroke", "stroke-dasharray")).hasSize(3).doesNotHaveDuplicates();
        List<String> shapes = attributes(".legend .symbol", "d");
        assertThat(shapes).hasSize(3).doesNotHaveDuplicates();
        assertThat(attributes(".lines .symbol", "d")).hasSameElementsAs(shapes);
        // No two symbols share a place on the x axis, so none hides another where the lines coincide.
        assertThat(attributes(".lines .symbol", "transform"))
                .map(place -> place.split(",", -1)[0])
                .doesNotHaveDuplicates();
    }

    @Test
    void menuCurveTableAndDataAgreeAfterBack() throws Exception {
        browser.driver
                .findElement(By.xpath("//option[.='its strong certificate']"))
                .click();
        browser.driver.get("about:blank");
        browser.driver.navigate().back();

        assertThat(texts("option:checked")).containsExactly("its strong certificate");
        WebElement view = shown(By.className("view")).get(0);
        assertThat(shown(By.className("view"))).hasSize(1);
        double median = runs.at("/0/strong_ms_by_stake/p50").asDouble();
        assertThat(view.getText())
                .contains("Time to the strong certificate against share of stake", "Time to the strong certificate, ms")
                .contains(String.format(Locale.ROOT, "50%% of stake %,.1f", median));
        Path data = browser.download(view.findElement(By.linkText("Download data")), "simulated-strong-by-stake.csv");
        assertThat(Files.readAllLines(data)).hasSize(1 + 3 * 100).startsWith("origin,series,stake_percent,latency_ms");
        assertThat(Double.parseDouble(Files.readAllLines(data).get(50).replace("simulated,wots,50,", "")))
                .isCloseTo(median, within(1e-9));
    }

    @Test
    void theStallAndItsFaultsShow() {
        double stall = runs.at("/0/longest_stall_ms").asDouble();

        assertThat(stall).isGreaterThan(3_500);
        assertThat(texts(".marks text"))
                .contains(
                        "partition 0,1/2,3", "heal", String.format(Locale.ROOT, "wots: stall of %.1f s", stall / 1e3));
        assertThat(texts("tr"))
                .anyMatch(row -> row.startsWith(String.format(Locale.ROOT, "longest stall %,.1f", stall)));
        // Each line breaks at the stall, and starts anew after it.
        assertThat(attributes(".marks:has(text) ~ .lines .stroke", "d"))
                .hasSize(3)
                .allMatch(path -> path.lastIndexOf('M') > 0);
    }

    @Test
    void everyWordAndNumberOfThePageIsOnThePaper() throws Exception {
        List<String> lines =
                browser.driver.findElement(By.tagName("main")).getText().lines().toList();
        List<String> menu = texts("option");

        String paper = browser.print(Path.of("target/report.pdf").toAbsolutePath());

        assertThat(paper)
                .contains("Afterglow: simulated finalization latency", "How this was made")
                .doesNotContain("Download");
        assertThat(paper).containsPattern("0 +10 +20 +30 +40 +50 +60 +70 +80 +90 +100\n");
        assertThat(lines.stream().filter(line -> !line.contains("Download") && !menu.contains(line.strip())))
                .hasSizeGreaterThan(60)
                .allSatisfy(line -> assertThat(paper).contains(line.strip().split(" +")));
    }

    @Test
    void aMeasuredFigureSaysSoAndCarriesItsIntervals() throws Exception {
        Line line = new Line(
                "<b>a, b</script>",
                List.of(new Point(25, 40, 38, 42.5), new Point(50, Double.NaN), new Point(100, -3)));
        new HtmlPage("gap", TimeSource.MEASURED, new Setting(List.of(), List.of()))
                .figure(
                        "Gap",
                        "",
                        new Figure("gap", "Gap", new Axis("Nodes", "nodes"), new Axis("ms", "ms"), List.of(line)))
                .write(folder.resolve("gap.html"));
        open(folder.resolve("gap.html"));

        assertThat(browser.driver.getTitle()).isEqualTo("Afterglow: measured gap");
        assertThat(texts("svg text")).contains("Measured on running nodes", line.label(), "25", "50", "100");
        assertThat(attributes(".interval", "d")).hasSize(1);
        assertThat(browser.download(browser.driver.findElement(By.linkText("Download data")), "measured-gap.csv"))
                .hasContent("""
                origin,series,nodes,ms,low,high
                measured,"<b>a, b</script>",25,40,38,42.5
                measured,"<b>a, b</script>",50,,,
                measured,"<b>a, b</script>",100,-3,,
                """);
    }

    private static void open(Path file) {
        browser.driver.get(file.toUri().toString());
    }

    private static List<WebElement> shown(By by) {
        return browser.driver.findElements(by).stream()
                .filter(WebElement::isDisplayed)
                .toList();
    }

    private static List<String> texts(String selector) {
        return each(selector, "(e.innerText ?? e.textContent).replaceAll('\\t', ' ')");
    }

    private static List<String> attributes(String selector, String name) {
        return each(selector, "e.getAttribute('" + name + "')");
    }

    /** One call for all elements, since each call to the browser is slow. */
    private static List<String> each(String selector, String expression) {
        List<?> values = (List<?>) browser.driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map((e) => " + expression + ")", selector);
        return values.stream().map(String::valueOf).toList();
    }
}
