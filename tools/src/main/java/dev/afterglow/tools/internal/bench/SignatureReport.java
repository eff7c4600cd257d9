package dev.afterglow.tools.internal.bench;

import static dev.afterglow.tools.internal.cli.TextTable.number;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.afterglow.dqs.internal.hash.DigestKernel;
import dev.afterglow.tools.internal.cli.Json;
import dev.afterglow.tools.internal.cli.TextTable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The result of {@code bench signatures}.
 *
 * @param kernel the one in use, on which the WOTS-TS rows ran
 * @param rows by scheme
 * @param kernels w = 256 by kernel: MessageDigest, then each native path that runs here; empty if not asked for
 */
record SignatureReport(String kernel, Map<String, SignatureSpeed> rows, Map<String, SignatureSpeed> kernels) {
    static final String WOTS_256 = "wots-256";

    private record Ratio(String key, String text, double value) {}

    ObjectNode toJson() {
        ObjectNode json = Json.object().put("kernel", kernel);
        addRows(json.putArray("rows"), "scheme", rows);
        addRows(json.putArray("kernels"), "kernel", kernels);
        ObjectNode speedups = json.putObject("speedups");
        ratios().forEach(ratio -> speedups.set(ratio.key(), Json.measured(ratio.value())));
        return json;
    }

    void print(PrintWriter out) {
        out.println("Microseconds of CPU time for one key or signature. Hash kernel in use: " + kernel);
        out.println();
        TextTable table = new TextTable();
        addRows(table, "scheme", rows);
        addRows(table, WOTS_256 + " on", kernels);
        table.print(out);
        out.println();
        ratios().forEach(ratio -> out.println(number(ratio.value(), 2) + " times as fast: " + ratio.text()));
        out.println("WOTS-TS and BLS verify " + WotsBench.BATCH + " signatures in a batch; other schemes one by one.");
        if (BlsBench.ROWS.stream().anyMatch(rows::containsKey)) {
            out.println("BLS and Ed25519 are the baseline, and are not post-quantum.");
        }
        if (rows.containsKey(BlsBench.CERTIFICATE)) {
            out.println(BlsBench.CERTIFICATE
                    + " is a certificate of 1,000 signers, with its bitmap; to sign is to add up their votes.");
        }
        if (rows.containsKey(LibraryScheme.XMSS)) {
            out.println("XMSS has height " + LibraryScheme.XMSS_HEIGHT + "; at the paper's 20 it is 240 bytes longer.");
        }
    }

    private List<Ratio> ratios() {
        List<Ratio> ratios = new ArrayList<>();
        SignatureSpeed digest = kernels.get(DigestKernel.INSTANCE.name());
        SignatureSpeed inUse = kernels.get(kernel);
        if (digest != null && inUse != null && !kernel.equals(DigestKernel.INSTANCE.name())) {
            // Scripts know these keys from when the fast kernel was one on the Vector API.
            String against = " on " + kernel + ", against MessageDigest";
            ratios.add(new Ratio("vector_keygen", "key generation" + against, digest.keygen() / inUse.keygen()));
            ratios.add(new Ratio("vector_verify", "a lone verification" + against, digest.verify() / inUse.verify()));
            double batch = digest.batchVerify() / inUse.batchVerify();
            ratios.add(new Ratio("vector_batch_verify", "batch verification" + against, batch));
        }
        SignatureSpeed wots = rows.get(WOTS_256);
        SignatureSpeed falcon = rows.get(LibraryScheme.FALCON);
        if (wots != null && falcon != null) {
            ratios.add(new Ratio(
                    "prepared_sign_over_falcon",
                    "signing with a prepared " + WOTS_256 + " key, against " + LibraryScheme.FALCON,
                    falcon.sign() / wots.preparedSign()));
        }
        return ratios;
    }

    private static void addRows(ArrayNode array, String nameKey, Map<String, SignatureSpeed> speeds) {
        speeds.forEach((name, speed) -> {
            ObjectNode row = array.addObject().put(nameKey, name);
            row.put("signature_bytes", speed.signatureBytes()).put("public_key_bytes", speed.publicKeyBytes());
            row.set("keygen_us", Json.measured(speed.keygen()));
            row.set("sign_us", Json.measured(speed.sign()));
            row.set("prepared_sign_us", Json.measured(speed.preparedSign()));
            row.set("verify_us", Json.measured(speed.verify()));
            row.set("batch_verify_us", Json.measured(speed.batchVerify()));
        });
    }

    private static void addRows(TextTable table, String title, Map<String, SignatureSpeed> speeds) {
        if (!speeds.isEmpty()) {
            table.heading(List.of(title, "signature", "public key", "keygen", "sign", "prepared", "verify", "batch"));
        }
        speeds.forEach((name, speed) -> table.row(
                name,
                number(speed.signatureBytes()) + " B",
                number(speed.publicKeyBytes()) + " B",
                number(speed.keygen(), 1),
                number(speed.sign(), 1),
                number(speed.preparedSign(), 1),
                number(speed.verify(), 1),
                number(speed.batchVerify(), 1)));
    }
}
