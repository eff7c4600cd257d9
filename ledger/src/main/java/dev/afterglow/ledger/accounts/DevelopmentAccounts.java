package dev.afterglow.ledger.accounts;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Accounts for trying things out. Their keys are the same everywhere, so anyone can spend what they hold. */
public final class DevelopmentAccounts {

    /** What genesis gives each account. */
    public static final long BALANCE = 1_000_000_000L;

    private static final long FAUCET_BALANCE = 1_000_000_000_000_000L;

    /** Deriving a Falcon key takes over 10 ms. */
    private static final Map<String, WalletKey> DERIVED = new ConcurrentHashMap<>();

    /** Listed, since deriving these keys would add over a second to a testnet's start. A test derives them. */
    private static final List<String> FIRST_ADDRESSES = List.of(
            "ag1cc5fbfb59217d52dc2ad8c5ddbe7b6274316e626df5464e539beb08",
            "agfdf4252c0a651b1f93cf6560c5906d03e45786a6495dfe2e212b6e48",
            "ag55d124819ef8d4d4c11cb4d685bc934586aa69ec8f7788b7eca03a30",
            "ag2f6159ecf134c8a274c31b4fdb53bf5e3d6147e802fc064ca64bc2e9",
            "ag5ac485845e5a05582e8fee285aa4c92970e47f90fb5d32eaa9d904d9",
            "ag8f21d4903f79fb1afb40c845e95acdd5e140cfe466c63d6dc5147e3f",
            "ag5e8f124dec4efae594d09a9a5d015a2e4290e2ca931a17a267e89cef",
            "agd607c1ff445feb7565daa9f252835d6fcf50cff5cbcefe0351187d4f",
            "ag68b218ce9a647f5bd1e3fbbb02a8e471b20b3e4834df84211ab61dea",
            "ag0a18d56cd0d71c28b940c1d97568aec10a340ee4cfc75589e7c3b40e");

    private static final String FAUCET_ADDRESS = "ag10a41ec8eb76dd8f787f2137425959cbaa620a7ab4bf3edfa2b35766";

    private DevelopmentAccounts() {}

    /** Returns the address of development account 0, 1, 2 and so on. */
    public static Address address(int index) {
        return index >= 0 && index < FIRST_ADDRESSES.size()
                ? Address.parse(FIRST_ADDRESSES.get(index))
                : key(index).address();
    }

    /** Returns the account that pays for airdrops. */
    public static Address faucetAddress() {
        return Address.parse(FAUCET_ADDRESS);
    }

    /** Returns the key of development account 0, 1, 2 and so on. */
    public static WalletKey key(int index) {
        if (index < 0) {
            throw new IllegalArgumentException("development accounts are numbered from 0, so there is no " + index);
        }
        return derive(Integer.toString(index));
    }

    /** Returns the key that pays for airdrops. */
    public static WalletKey faucet() {
        return derive("faucet");
    }

    /** Returns genesis settings that fund the first {@code count} accounts, and the faucet if asked. */
    public static Map<String, String> settings(int count, boolean withFaucet) {
        Map<Address, Long> balances = new HashMap<>();
        for (int index = 0; index < count; index++) {
            balances.put(address(index), BALANCE);
        }
        if (withFaucet) {
            balances.put(faucetAddress(), FAUCET_BALANCE);
        }
        return AccountsApplication.settings(balances);
    }

    private static WalletKey derive(String name) {
        return DERIVED.computeIfAbsent(
                "INSECURE public development account " + name,
                seed -> WalletKey.derive(KeyScheme.FALCON_512, seed.getBytes(StandardCharsets.US_ASCII)));
    }
}
