package dev.afterglow.tools.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.print.PrintOptions;

/** Headless Chromium for pages on disk. It can resolve no host, and saves downloads in one folder. */
final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    final ChromeDriver driver;
    private final Path downloads;

    Browser(Path downloads) {
        this.downloads = downloads;
        ChromeOptions options = new ChromeOptions()
                .setBinary(
                        program("chromium", "chromium-browser", "google-chrome").toFile())
                .addArguments(
                        "--headless=new",
                        "--window-size=1280,1080",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND",
                        // Back then loads the page anew and restores only its menus, which is the hard case.
                        "--disable-features=BackForwardCache");
        // Chromium's sandbox does not start for root.
        if (System.getProperty("user.name").equals("root")) options.addArguments("--no-sandbox");
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(program("chromedriver").toFile())
                        .build(),
                options);
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", downloads.toString()));
    }

    /** Clicks a link, and waits for the file that it saves under this name. */
    Path download(WebElement link, String name) throws InterruptedException {
        link.click();
        Path file = downloads.resolve(name);
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (file.toFile().length() == 0 && System.nanoTime() - deadline < 0) Thread.sleep(20);
        assertThat(file).isNotEmptyFile();
        return file;
    }

    /** Prints the page to this file, unshrunk, and returns the text that is on the paper. */
    String print(Path pdf) throws IOException, InterruptedException {
        PrintOptions options = new PrintOptions();
        options.setShrinkToFit(false);
        Files.write(pdf, Base64.getDecoder().decode(driver.print(options).getContent()));
        Path text = downloads.resolve("printed.txt");
        Process reader =
                new ProcessBuilder(program("pdftotext").toString(), "-layout", pdf.toString(), text.toString()).start();
        assertThat(reader.waitFor()).isZero();
        return Files.readString(text);
    }

    @Override
    public void close() {
        driver.quit();
    }

    /** The first of these on the PATH. Without one the test is skipped, unless CI requires it. */
    private static Path program(String... names) {
        Optional<Path> found = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
        String missing = names[0] + " is not on the PATH";
        assumeTrue(found.isPresent() || Boolean.getBoolean("afterglow.requireBrowser"), missing);
        return found.orElseThrow(() -> new AssertionError(missing));
    }
}
