package dev.afterglow.tools.internal.deploy;

import dev.afterglow.tools.internal.cli.Resources;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes a network for Docker Compose. */
@Command(
        name = "compose",
        description = "Validators, a follower, Prometheus and Grafana, for Docker Compose.",
        footer = {
            "  afterglow deploy compose --out network",
            "  afterglow deploy compose --out network --nodes 7 --genesis-option=--dev-accounts=2"
        })
final class ComposeCommand extends EngineCommand {
    @Option(
            names = "--genesis-option",
            paramLabel = "OPTION",
            description = "An option of 'afterglow genesis', as in --genesis-option=--slot-ms=200. Repeatable.")
    List<String> genesisOptions = new ArrayList<>();

    @Override
    String host(int validator) {
        return "validator-" + validator;
    }

    @Override
    Map<String, String> files(Map<String, String> values) {
        values.put("VALIDATOR_SERVICES", forEachValidator("\n", validator -> {
            values.put("NUMBER", Integer.toString(validator));
            return Template.fill("compose-validator.yaml", values);
        }));
        values.put(
                "GENESIS_ARGUMENTS",
                items(genesisOptions) + forEachValidator("\n", validator -> "- /public/" + host(validator) + ".json"));
        values.put(
                "IDENTITIES_MADE",
                forEachValidator(
                        "\n", validator -> "identity-" + validator + ": {condition: service_completed_successfully}"));
        values.put("VALIDATOR_VOLUMES", forEachValidator("\n", validator -> host(validator) + ":"));
        values.put("TARGETS", forEachValidator("\n", validator -> "- " + host(validator) + ":7401"));

        Map<String, String> files = new LinkedHashMap<>();
        files.put("compose.yaml", Template.fill("compose.yaml", values));
        files.put("prometheus.yml", Template.fill("prometheus.yml", values));
        files.put("alerts.yml", Resources.text(Template.class, "alerts.yml"));
        files.put("grafana/datasources/prometheus.yml", Resources.text(Template.class, "grafana-datasource.yml"));
        files.put("grafana/dashboards/provider.yml", Resources.text(Template.class, "grafana-provider.yml"));
        files.put("grafana/dashboards/afterglow.json", Resources.text(Template.class, "grafana-dashboard.json"));
        return files;
    }
}
