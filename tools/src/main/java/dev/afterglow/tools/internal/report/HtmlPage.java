package dev.afterglow.tools.internal.report;

import static dev.afterglow.tools.internal.report.HtmlTables.escape;

import dev.afterglow.tools.internal.cli.Resources;
import dev.afterglow.tools.internal.cli.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A web page that needs no other file: a run's setting, cards with figures and tables, and how it was made. */
public final class HtmlPage {
    private static final String CHART_LIBRARY = "/META-INF/resources/webjars/d3/7.9.0/";
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{([a-z-]+)}}");

    /** One entry of a card's menu, with the HTML that it shows. */
    record View(String label, String html) {}

    private final String subject;
    private final TimeSource origin;
    private final Setting setting;
    private final StringBuilder cards = new StringBuilder();
    private final List<String> warnings = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private int longestMenu;

    /** @param subject such as "finalization latency", for the title "Afterglow: simulated finalization latency" */
    public HtmlPage(String subject, TimeSource origin, Setting setting) {
        this.subject = subject;
        this.origin = origin;
        this.setting = setting;
        notes.addAll(setting.notes());
    }

    /** Adds a card with a figure, unless the figure has no value to draw. */
    public HtmlPage figure(String heading, String text, Figure figure) {
        return wideCard(heading, text, figure.html(origin));
    }

    /** Adds a card whose text ends in a menu of figures, given by their entries. Those without a value are left out. */
    public HtmlPage figures(String heading, String text, Map<String, Figure> figures) {
        return menu(
                heading,
                text,
                figures.entrySet().stream()
                        .map(entry -> new View(entry.getKey(), entry.getValue().html(origin)))
                        .filter(view -> !view.html().isEmpty())
                        .toList());
    }

    /** Adds a card with a table of plain text, whose first column names the rows. */
    public HtmlPage table(String heading, String text, List<String> columns, List<List<String>> rows) {
        return wideCard(heading, text, HtmlTables.ofText(columns, rows));
    }

    /** Adds reasons to doubt the figures, which stand above them. */
    public HtmlPage warnings(List<String> texts) {
        warnings.addAll(texts);
        return this;
    }

    /** Adds to the setting's notes, at the foot of the page. */
    public HtmlPage notes(List<String> texts) {
        notes.addAll(texts);
        return this;
    }

    public void write(Path file) throws IOException {
        List<String> inputs = setting.files().stream().map(HtmlPage::identify).toList();
        Map<String, String> parts = Map.ofEntries(
                Map.entry("title", escape("Afterglow: " + Comparison.key(origin) + " " + subject)),
                Map.entry("style", resource("report.css") + menuRules()),
                Map.entry("facts", HtmlTables.definitions(setting.facts())),
                Map.entry("warnings", paragraphs("warning", warnings)),
                Map.entry("cards", cards.toString()),
                Map.entry("command", escape(setting.command())),
                Map.entry("inputs", paragraphs("file", inputs)),
                Map.entry("notes", paragraphs("note", notes)),
                Map.entry("version", escape(Version.describe())),
                Map.entry("chart-licence", resource(CHART_LIBRARY + "LICENSE")),
                Map.entry("chart-library", resource(CHART_LIBRARY + "dist/d3.min.js")),
                Map.entry("script", resource("figure.js")));
        // One pass, so that a placeholder inside a user's text stays text.
        String page = PLACEHOLDER
                .matcher(resource("report.html"))
                .replaceAll(name -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(name.group(1)))));
        Files.writeString(file, page);
    }

    /** Adds a card that may share its row with another, unless its HTML is empty. */
    HtmlPage card(String heading, String text, String html) {
        return section("<section>", heading, escape(text), html);
    }

    HtmlPage wideCard(String heading, String text, String html) {
        return section("<section class=\"wide\">", heading, escape(text), html);
    }

    /** Adds a card whose text ends in a menu, and which shows the view that is chosen there. */
    HtmlPage menu(String heading, String text, List<View> views) {
        longestMenu = Math.max(longestMenu, views.size());
        StringBuilder options = new StringBuilder();
        StringBuilder html = new StringBuilder();
        for (View view : views) {
            options.append("<option>" + escape(view.label()) + "</option>");
            html.append("<div class=\"view\">" + view.html() + "</div>\n");
        }
        String sentence = "<label>" + escape(text) + " <select>" + options + "</select></label>";
        return section("<section class=\"wide\">", heading, sentence, html.toString());
    }

    private HtmlPage section(String tag, String heading, String textHtml, String html) {
        if (html.isEmpty()) return this;
        cards.append(tag + "\n<h2>" + escape(heading) + "</h2>\n<p>" + textHtml + "</p>\n" + html + "\n</section>\n");
        return this;
    }

    /** Style picks the view, since a browser that restores a menu after Back tells no script about it. */
    private String menuRules() {
        StringBuilder rules = new StringBuilder();
        for (int n = 1; n <= longestMenu; n++) {
            rules.append("section:has(option:nth-child(" + n + "):not(:checked)) > .view:nth-of-type(" + n + ")"
                    + " { display: none; }\n");
        }
        return rules.toString();
    }

    /** The file's name, and its hash if it can be read again. */
    private static String identify(Path input) {
        if (!Files.isRegularFile(input)) return input.toString();
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(input));
            return input + ", SHA-256 " + HexFormat.of().formatHex(hash);
        } catch (IOException | NoSuchAlgorithmException e) {
            return input.toString();
        }
    }

    private static String paragraphs(String style, List<String> texts) {
        return texts.stream()
                .map(text -> "<p class=\"" + style + "\">" + escape(text) + "</p>\n")
                .collect(Collectors.joining());
    }

    private static String resource(String name) {
        return Resources.text(HtmlPage.class, name);
    }
}
