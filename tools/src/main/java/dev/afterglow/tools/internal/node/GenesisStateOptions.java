package dev.afterglow.tools.internal.node;

import dev.afterglow.consensus.node.internal.snapshot.FirstStateFile;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.Address;
import dev.afterglow.ledger.accounts.DevelopmentAccounts;
import dev.afterglow.ledger.internal.accounts.Accounts;
import dev.afterglow.ledger.internal.app.ApplicationException;
import dev.afterglow.ledger.internal.app.Applications;
import dev.afterglow.ledger.internal.app.BlockExecutor;
import dev.afterglow.ledger.internal.app.ChainSpec;
import dev.afterglow.tools.internal.cli.Ranges;
import dev.afterglow.tools.internal.cli.TextTable;
import dev.afterglow.tools.internal.wallet.AccountNames;
import dev.afterglow.tools.internal.wallet.Amounts;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code init}, {@code genesis} and {@code testnet} that pick the application and its first state. */
public final class GenesisStateOptions {
    private static final int MOST_DEVELOPMENT_ACCOUNTS = 1_000;

    private static final String FEE = "fee";

    /** An application and what it starts from. */
    public record Choice(
            Application application,
            Map<String, String> settings,
            @Nullable Path jar,
            @Nullable FirstStateFile firstState) {
        public String name() {
            return application.name();
        }

        /** Throws {@link InputException} if the application would reject the settings in such a network. */
        public void requireAcceptedIn(ChainSpec network) {
            // Only the accounts kit reads its settings in the same way when it inherits a state.
            if (firstState != null && !(application instanceof AccountsApplication)) return;
            try {
                BlockExecutor.checkGenesis(application, settings, network);
            } catch (ApplicationException e) {
                throw new InputException(String.valueOf(e.getMessage()), e);
            }
        }
    }

    @Option(
            names = "--app",
            paramLabel = "NAME",
            description = "The application (default: accounts, or the only one in --app-jar).")
    @Nullable
    String name;

    @Option(
            names = "--app-jar",
            paramLabel = "FILE",
            description = "A jar with your application. Each home gets a copy.")
    @Nullable
    Path jar;

    @Option(
            names = "--app-setting",
            paramLabel = "KEY=VALUE",
            description = "A setting for the application's first state. May be repeated.")
    List<String> given = new ArrayList<>();

    @Option(
            names = "--fund",
            paramLabel = "ADDRESS=AMOUNT",
            description = "A first balance, by address or key file. May be repeated.")
    List<String> funds = new ArrayList<>();

    @Option(
            names = "--dev-accounts",
            paramLabel = "N",
            description = "Fund the accounts dev0, dev1, ..., whose keys are public.")
    int developmentAccounts;

    @Option(names = "--faucet", description = "Fund a faucet, from which anyone can take an airdrop.")
    boolean faucet;

    @Option(
            names = "--fee",
            paramLabel = "AMOUNT",
            description = "What each transaction costs its sender (default: 0).")
    @Nullable
    String fee;

    @Option(
            names = "--authority",
            paramLabel = "ACCOUNT",
            description = "The account that may change the validators (default: dev0 on a testnet, else none).")
    @Nullable
    String authority;

    @Option(
            names = "--first-state",
            paramLabel = "FILE",
            description = "Begin with the state in this snapshot of another network. Funds are added to it.")
    @Nullable
    Path firstStateFile;

    /** Takes the version of the genesis that the choice is for. */
    public Choice choose(int version) {
        return chooseFunded(0, version);
    }

    /** Unless this is 0, gives an application with accounts a faucet and this many development accounts by default, and makes dev0 the authority. */
    public Choice chooseFunded(int defaultAccounts, int version) {
        Ranges.require("--dev-accounts", developmentAccounts, 0, MOST_DEVELOPMENT_ACCOUNTS);
        try {
            Application application = Applications.load(name, jar);
            boolean hasAccounts = application instanceof AccountsApplication;
            if (!hasAccounts && (fundsAny() || fee != null)) {
                throw new InputException(
                        "--fund, --dev-accounts, --faucet and --fee are for applications on the accounts kit; give '"
                                + application.name() + "' its first state with --app-setting");
            }
            if (defaultAccounts > 0 && hasAccounts) {
                faucet = true;
                if (developmentAccounts == 0) developmentAccounts = defaultAccounts;
            }
            Map<String, String> settings = settings();
            if (version == 1
                    && (authority != null
                            || (hasAccounts
                                    && (settings.containsKey(FEE) || settings.containsKey(Accounts.AUTHORITY))))) {
                throw new InputException(
                        "a fee or an authority needs a network of version 2; leave out --genesis-version 1");
            }
            if (defaultAccounts > 0 && version > 1 && application instanceof Accounts) {
                settings.putIfAbsent(
                        Accounts.AUTHORITY, DevelopmentAccounts.address(0).toString());
            }
            return new Choice(application, settings, jar, firstState(application, version));
        } catch (ApplicationException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    private @Nullable FirstStateFile firstState(Application application, int version) {
        if (firstStateFile == null) return null;
        if (version == 1)
            throw new InputException("--first-state needs a network of version 2; leave out --genesis-version 1");
        FirstStateFile read = FirstStateFile.read(firstStateFile);
        if (!read.application().equals(application.name())) {
            throw InputException.in(
                    firstStateFile,
                    "this is a state of the application '" + read.application() + "', not of '" + application.name()
                            + "'; name it with --app or --app-jar");
        }
        return read;
    }

    void describe(PrintWriter out) {
        if (firstStateFile != null) out.println("The state begins as in " + firstStateFile + ".");
        if (developmentAccounts > 0) {
            out.println("Funded " + (developmentAccounts == 1 ? "dev0" : "dev0 to dev" + (developmentAccounts - 1))
                    + " with " + TextTable.number(DevelopmentAccounts.BALANCE) + " each.");
        }
        if (faucet) out.println("Funded a faucet.");
        if (developmentAccounts > 0 || faucet) out.println(AccountNames.DEVELOPMENT_WARNING);
        if (!fundsAny() && given.isEmpty() && jar == null && firstStateFile == null) {
            out.println(
                    "No account has a balance, and none can get one later; --fund, --dev-accounts and --faucet give some.");
        }
    }

    private boolean fundsAny() {
        return !funds.isEmpty() || developmentAccounts > 0 || faucet;
    }

    private Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(DevelopmentAccounts.settings(developmentAccounts, faucet));
        for (String fund : funds) {
            int split = fund.lastIndexOf('=');
            if (split < 1) throw new InputException("--fund takes ADDRESS=AMOUNT, not '" + fund + "'");
            Address address = AccountNames.address(fund.substring(0, split));
            AccountsApplication.settings(Map.of(address, Amounts.parse(fund.substring(split + 1))))
                    .forEach((key, value) -> {
                        if (settings.put(key, value) != null) throw new InputException(address + " is funded twice");
                    });
        }
        long charged = fee == null ? 0 : Amounts.parseOrZero(fee);
        if (charged > 0) settings.put(FEE, Long.toString(charged));
        if (authority != null)
            settings.put(Accounts.AUTHORITY, AccountNames.address(authority).toString());
        for (String setting : given) {
            int split = setting.indexOf('=');
            if (split < 1) throw new InputException("--app-setting takes KEY=VALUE, not '" + setting + "'");
            String key = setting.substring(0, split);
            if (settings.put(key, setting.substring(split + 1)) != null)
                throw new InputException("'" + key + "' is set twice");
        }
        return settings;
    }
}
