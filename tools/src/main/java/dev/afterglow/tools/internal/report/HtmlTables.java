package dev.afterglow.tools.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Sections of a comparison as HTML. A section without rows comes out empty, and the page then leaves out its card. */
final class HtmlTables {
    /** Fixed, since columns differ in width. */
    private static final int FULL_BAR_PIXELS = 64;

    private final List<String> schemes;

    HtmlTables(List<String> schemes) {
        this.schemes = schemes;
    }

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    static String definitions(Map<String, String> terms) {
        StringBuilder html = new StringBuilder("<dl>");
        terms.forEach((term, text) -> html.append("<dt>" + escape(term) + "</dt><dd>" + escape(text) + "</dd>"));
        return html.append("</dl>").toString();
    }

    /** A table whose first column names the rows. */
    static String ofText(List<String> columns, List<List<String>> rows) {
        return markup(
                columns,
                rows.stream()
                        .map(row -> row.stream().map(HtmlTables::escape).toList())
                        .toList());
    }

    String plain(Comparison.Section section) {
        return table(section, 0);
    }

    /** With a bar under each number, all on one scale. */
    String withBars(Comparison.Section section) {
        double largest = section.rows().stream()
                .flatMap(row -> row.values().stream())
                .filter(Double::isFinite)
                .reduce(0.0, Math::max);
        return table(section, largest);
    }

    private String table(Comparison.Section section, double fullBar) {
        List<String> columns = new ArrayList<>(List.of(section.title()));
        columns.addAll(schemes);
        List<List<String>> rows = new ArrayList<>();
        for (Comparison.Row row : section.rows()) {
            List<String> cells = new ArrayList<>(List.of(escape(row.label())));
            for (int run = 0; run < schemes.size(); run++) {
                String bar = fullBar > 0 ? bar(row.values().get(run) / fullBar) : "";
                cells.add(escape(row.cells().get(run)) + bar);
            }
            rows.add(cells);
        }
        return markup(columns, rows);
    }

    private static String markup(List<String> columns, List<List<String>> rowsOfHtml) {
        if (rowsOfHtml.isEmpty()) return "";
        StringBuilder html = new StringBuilder("<table><thead><tr>");
        columns.forEach(column -> html.append("<th scope=\"col\">" + escape(column) + "</th>"));
        html.append("</tr></thead><tbody>\n");
        for (List<String> row : rowsOfHtml) {
            html.append("<tr><th scope=\"row\">" + row.get(0) + "</th>");
            row.stream().skip(1).forEach(cell -> html.append("<td>" + cell + "</td>"));
            html.append("</tr>\n");
        }
        return html.append("</tbody></table>").toString();
    }

    private static String bar(double share) {
        return Double.isNaN(share)
                ? ""
                : String.format(Locale.ROOT, "<i style=\"width:%.1fpx\"></i>", FULL_BAR_PIXELS * share);
    }
}
