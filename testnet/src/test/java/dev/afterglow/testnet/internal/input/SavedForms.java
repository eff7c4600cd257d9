package dev.afterglow.testnet.internal.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.node.internal.text.TextFile;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** One table in the many forms that people and spreadsheets save it. */
final class SavedForms {
    private SavedForms() {}

    static TextFile file(String text) {
        return TextFile.of(Path.of("in.csv"), text.getBytes(UTF_8));
    }

    /** The forms of a clean table: commas, no quotes, a header first. */
    static Map<String, TextFile> of(String clean) {
        String header = clean.lines().findFirst().orElseThrow();
        String body = clean.substring(header.length());
        String semicolons = clean.replace(',', ';');
        Map<String, TextFile> forms = new LinkedHashMap<>();
        forms.put("byte-order mark", file("\uFEFF" + clean));
        forms.put("UTF-16 LE", encoded("\uFEFF" + clean, UTF_16LE));
        forms.put("UTF-16 BE", encoded("\uFEFF" + clean, UTF_16BE));
        forms.put("UTF-16 without a mark", encoded(clean, UTF_16LE));
        forms.put("UTF-32", encoded("\uFEFF" + clean, Charset.forName("UTF-32LE")));
        forms.put("Windows code page", encoded("Übersicht\n" + clean, Charset.forName("windows-1252")));
        forms.put("semicolons", file(semicolons));
        forms.put("tabs", file(clean.replace(',', '\t')));
        forms.put("decimal commas", file(decimalCommas(semicolons)));
        forms.put("quoted decimal commas", file(decimalCommas(eachCell(clean, cell -> '"' + cell + '"'))));
        forms.put("grouped by commas", file(grouped(semicolons, ",")));
        forms.put("grouped by points", file(grouped(decimalCommas(semicolons), ".")));
        forms.put("grouped by narrow spaces", file(grouped(clean, "\u202F")));
        forms.put("grouped by apostrophes", file(grouped(clean, "'")));
        forms.put("sep= line", file("sep=~\r\n" + clean.replace(',', '~')));
        forms.put("upper-case header", file(header.toUpperCase(Locale.ROOT) + body));
        forms.put("columns reversed", file(eachLine(clean, SavedForms::reversed)));
        forms.put("extra column", file(header + ",remark" + body.replaceAll("(?m)(.)$", "$1,\"a, \"\"b\"\"\nc\"")));
        forms.put("unnamed columns", file("," + header + ",," + body.replaceAll("(?m)^(.+)$", "7,$1,,")));
        forms.put("quotes", file(eachCell(clean, cell -> '"' + cell + '"')));
        forms.put("spaces", file(eachCell(clean, cell -> " " + cell + "\u00A0")));
        forms.put("blank rows", file("\n" + clean.replace("\n", "\n\n,,\n  \n")));
        forms.put("title", file("\"Our network; 12\" racks, May\n\n" + clean));
        forms.put("comments", file("# exported\n" + clean + "# the end, really\n"));
        forms.put("CRLF", file(clean.replace("\n", "\r\n")));
        forms.put("CR", file(clean.replace('\n', '\r')));
        forms.put("no last line end", file(clean.strip()));
        return forms;
    }

    private static TextFile encoded(String text, Charset charset) {
        return TextFile.of(Path.of("in.csv"), text.getBytes(charset));
    }

    private static String decimalCommas(String text) {
        return text.replaceAll("(\\d)\\.(\\d)", "$1,$2");
    }

    private static String grouped(String text, String mark) {
        return text.replaceAll("(?<![.,]\\d{0,9})(?<=\\d)(?=(\\d{3})+(?!\\d))", mark);
    }

    private static String reversed(String line) {
        List<String> cells = new ArrayList<>(List.of(line.split(",", -1)));
        Collections.reverse(cells);
        return String.join(",", cells);
    }

    private static String eachCell(String text, UnaryOperator<String> change) {
        return eachLine(
                text, line -> Arrays.stream(line.split(",", -1)).map(change).collect(Collectors.joining(",")));
    }

    private static String eachLine(String text, UnaryOperator<String> change) {
        return text.lines().map(change).collect(Collectors.joining("\n", "", "\n"));
    }
}
