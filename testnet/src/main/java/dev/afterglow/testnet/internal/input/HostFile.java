package dev.afterglow.testnet.internal.input;

import dev.afterglow.consensus.node.internal.home.HostEntry;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.consensus.node.internal.text.TextFile;
import io.netty.util.NetUtil;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads where each validator runs: a host or address, and perhaps a port. Names are checked but not looked up. */
public final class HostFile {
    private static final Column HOST =
            Column.required("host", "hosts?|hostnames?|(ip)?address(es)?|addr|ips?|endpoints?");
    private static final Column PORT = Column.optional("port", "(peer)?port");
    private static final Pattern WITH_PORT = Pattern.compile("(?:\\[(.*)]|([^:]*))(?::(.*))?");
    private static final Pattern LABEL = Pattern.compile("[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?");
    private static final Pattern IPV4 = Pattern.compile("((0|[1-9]\\d{0,2})\\.){3}(0|[1-9]\\d{0,2})");
    // Netty takes anything at all for the zone after '%'.
    private static final Pattern IPV6 = Pattern.compile("[\\p{XDigit}:.]+(%[\\w.-]+)?");
    private static final Pattern SEPARATORS = Pattern.compile("[,;|\\h]+");
    private static final int LONGEST_NAME = 253;
    private static final int HIGHEST_PEER_PORT = 65_534;

    private final Path path;
    private final int basePort;
    private final List<HostEntry> hosts = new ArrayList<>();
    private final Map<HostEntry, Long> lineOfPort = new HashMap<>();

    private HostFile(Path path, int basePort) {
        this.path = path;
        this.basePort = basePort;
    }

    /** Validator K gets port {@code basePort + 2K} unless the file gives it one. */
    public static List<HostEntry> read(Path path, int basePort) {
        return read(TextFile.read(path), basePort);
    }

    public static List<HostEntry> read(TextFile text, int basePort) {
        HostFile file = new HostFile(text.path(), basePort);
        List<Column> columns = List.of(HOST, PORT);
        Header header = Header.find(text, columns);
        if (header.isComplete() && !header.cells().get(0).matches("#\\s*\\w.*")) {
            new Table(text, columns, header).forEach(row -> {
                if (row.hasSurplus()) throw row.error("more values than headings; list one host a line");
                file.add(row.line(), row.text(HOST), row.text(PORT));
            });
        } else {
            Rows.forEach(text, 0, 1, Header.format(',').builder().setQuote(null).get(), file::addPlain);
        }
        if (file.hosts.isEmpty()) throw InputException.in(text.path(), "the file lists no hosts");
        return List.copyOf(file.hosts);
    }

    private void add(long line, String address, String portCell) {
        if (hosts.size() == Limits.VALIDATORS)
            throw error(line, "more than the limit of " + Limits.VALIDATORS + " hosts");
        String name = address;
        String port = portCell;
        Matcher parts = WITH_PORT.matcher(address);
        boolean bareIpv6 = !address.startsWith("[") && address.indexOf(':') != address.lastIndexOf(':');
        if (!bareIpv6 && parts.matches()) {
            name = parts.group(1) != null ? parts.group(1) : parts.group(2);
            if (parts.group(3) != null) {
                if (!port.isEmpty() && !port.equals(parts.group(3))) throw error(line, "two different ports");
                port = parts.group(3);
            }
        }
        HostEntry host = new HostEntry(canonical(line, name), port(line, port));
        claim(line, host);
        claim(line, new HostEntry(host.name(), host.port() + 1));
        hosts.add(host);
    }

    private String canonical(long line, String written) {
        String name = written.toLowerCase(Locale.ROOT);
        if (IPV6.matcher(written).matches() && NetUtil.isValidIpV6Address(name)) {
            String zone = written.contains("%") ? written.substring(written.indexOf('%')) : "";
            name = NetUtil.bytesToIpAddress(NetUtil.createByteArrayFromIpAddressString(name)) + zone;
        } else if (!isIpv4(name) && !isHostName(name)) {
            throw error(line, Cells.quote(written) + " is not a host name or an IP address");
        }
        if (name.equals("0.0.0.0") || name.equals("::")) {
            throw error(line, Cells.quote(written) + " is not an address that other validators can reach");
        }
        return name;
    }

    /** Leading zeros are refused, since some programs read them as octal. */
    private static boolean isIpv4(String name) {
        return IPV4.matcher(name).matches() && NetUtil.isValidIpV4Address(name);
    }

    private static boolean isHostName(String name) {
        String[] labels = name.replaceFirst("\\.$", "").split("\\.", -1);
        return name.length() <= LONGEST_NAME
                && Arrays.stream(labels).allMatch(LABEL.asMatchPredicate())
                && !labels[labels.length - 1].matches("\\d+");
    }

    private int port(long line, String written) {
        if (Cells.isMissing(written)) {
            int port = basePort + 2 * hosts.size();
            if (port > HIGHEST_PEER_PORT) throw error(line, "its port would be " + port + "; lower the base port");
            return port;
        }
        // Spreadsheets write 7400 as 7,400, 7.400 or 7400.0, and only one reading of each is a whole number.
        String digits = written.replaceFirst("^'?(\\d{1,2})[,.'\u2019\\h]?(\\d{3})([.,]0+)?$", "$1$2");
        int port = digits.matches("\\d{1,5}") ? Integer.parseInt(digits) : 0;
        if (port < 1 || port > HIGHEST_PEER_PORT) {
            throw error(line, "port " + Cells.quote(written) + " is not a number from 1 to " + HIGHEST_PEER_PORT);
        }
        return port;
    }

    private void claim(long line, HostEntry port) {
        Long earlier = lineOfPort.putIfAbsent(port, line);
        if (earlier != null) {
            throw error(
                    line,
                    "port " + port.port() + " of " + port.name() + " is already used on line " + earlier
                            + " (a validator uses its port and the next)");
        }
    }

    /** Without a header, a line is a host and perhaps a port, parted by anything, and perhaps a comment. */
    private void addPlain(long line, List<String> cells) {
        String content = String.join(",", cells).replaceFirst("(?s)#.*", "");
        if (line == 1 && content.matches("(?i)\"?sep=.*")) return;
        List<String> words = SEPARATORS
                .splitAsStream(content.replace("\"", ""))
                .filter(word -> !word.isEmpty())
                .toList();
        if (words.size() > 2) {
            throw error(line, "expected one host and perhaps a port; more columns need a header that names 'host'");
        }
        if (!words.isEmpty()) add(line, words.get(0), words.size() == 2 ? words.get(1) : "");
    }

    private InputException error(long line, String cause) {
        return InputException.at(path, line, cause);
    }
}
