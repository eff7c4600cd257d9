package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.StateEntry;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.AccountsState;
import dev.afterglow.ledger.accounts.AccountsView;
import dev.afterglow.ledger.accounts.Address;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Collectors;
import org.bouncycastle.jcajce.provider.digest.SHA256;

/** Sealed-bid auctions. Bidders lock a deposit and the hash of a bid, then reveal the bid, and the highest one wins. */
public final class Auction extends AccountsApplication {
    private static final Address ESCROW = Address.keyless("auction escrow");
    /** Nothing meters an application, so these two bound the work in one block. */
    private static final int MOST_SEATS = 100;

    private static final int MOST_SETTLED_PER_BLOCK = 10;
    private static final long LONGEST_SECONDS = 365 * 86_400;

    @Override
    public String name() {
        return "auction";
    }

    @Override
    protected void execute(Address sender, byte[] payload, AccountsState state) {
        String[] words = new String(payload, UTF_8).strip().split(" +", 4);
        switch (words.length == 4 ? words[0] : "") {
            case "open" ->
                open(sender, number(words[1], MOST_SEATS), number(words[2], LONGEST_SECONDS), words[3], state);
            case "bid" -> bid(sender, words[1], number(words[2], Long.MAX_VALUE), words[3], state);
            case "reveal" -> reveal(sender, words[1], number(words[2], Long.MAX_VALUE), words[3], state);
            default ->
                throw new RefusedException(
                        "send 'open SEATS SECONDS ITEM', 'bid LOT DEPOSIT SEAL' or 'reveal LOT AMOUNT SALT'");
        }
    }

    /** Bidding lasts until the seats are taken or the seconds have passed, and revealing as many seconds more. */
    private static void open(Address seller, long seats, long seconds, String item, AccountsState state) {
        String lot = Long.toString(read(state, "lots") + 1);
        state.put("lots", lot);
        state.put(key(lot, "item"), item);
        state.put(key(lot, "seller"), seller.toString());
        state.put(key(lot, "seats"), Long.toString(seats));
        state.put(key(lot, "bids-until"), Long.toString(now(state) + 1000 * seconds));
        state.put(key(lot, "reveals-until"), Long.toString(now(state) + 2000 * seconds));
        state.put(due(read(state, key(lot, "reveals-until"))) + lot, lot);
        state.setResult(lot);
        state.emit("opened", "lot", lot, "seller", seller.toString(), "item", item);
    }

    private static void bid(Address bidder, String lot, long deposit, String seal, AccountsState state) {
        require(state.get(key(lot, "seller")) != null, "no such lot");
        require(isBidding(lot, state), "the bidding is over");
        require(state.get(key(lot, "deposit/" + bidder)) == null, "you have bid already");
        require(seal.matches("[0-9a-f]{64}"), "a seal is 64 hex digits in lower case");
        state.transfer(bidder, ESCROW, deposit);
        state.put(key(lot, "deposit/" + bidder), Long.toString(deposit));
        state.put(key(lot, "seal/" + bidder), seal);
        state.put(key(lot, "seats"), Long.toString(read(state, key(lot, "seats")) - 1));
        state.emit("bid", "lot", lot, "bidder", bidder.toString());
    }

    private static void reveal(Address bidder, String lot, long amount, String salt, AccountsState state) {
        require(state.get(key(lot, "seal/" + bidder)) != null, "you have no sealed bid on this lot");
        require(!isBidding(lot, state), "the bidding is not over yet");
        require(now(state) < read(state, key(lot, "reveals-until")), "the time to reveal is over");
        require(
                seal(lot, bidder, amount, salt).equals(state.get(key(lot, "seal/" + bidder))),
                "the seal does not match");
        require(amount <= read(state, key(lot, "deposit/" + bidder)), "the bid is above its deposit");
        state.delete(key(lot, "seal/" + bidder));
        if (amount > read(state, key(lot, "price"))) {
            state.put(key(lot, "price"), Long.toString(amount));
            state.put(key(lot, "winner"), bidder.toString());
        }
        state.emit("revealed", "lot", lot, "bidder", bidder.toString(), "amount", Long.toString(amount));
        if (state.scan(key(lot, "seal/")).findAny().isEmpty()) settle(lot, state);
    }

    @Override
    protected void afterBlock(AccountsState state) {
        state.scan(due(0), due(now(state) + 1))
                .limit(MOST_SETTLED_PER_BLOCK)
                .toList()
                .forEach(entry -> settle(entry.valueText(), state));
    }

    /** The seller gets the price and every deposit that stayed sealed. The rest goes back. */
    private static void settle(String lot, AccountsState state) {
        Address seller = Address.parse(state.get(key(lot, "seller")));
        String winner = state.get(key(lot, "winner"));
        long price = read(state, key(lot, "price"));
        for (StateEntry entry : state.scan(key(lot, "deposit/")).toList()) {
            String bidder = entry.keyText().substring(key(lot, "deposit/").length());
            long deposit = Long.parseLong(entry.valueText());
            long owed = state.get(key(lot, "seal/" + bidder)) != null ? deposit : bidder.equals(winner) ? price : 0;
            state.transfer(ESCROW, seller, owed);
            state.transfer(ESCROW, Address.parse(bidder), deposit - owed);
            state.delete(entry.key());
            state.delete(key(lot, "seal/" + bidder));
        }
        state.delete(due(read(state, key(lot, "reveals-until"))) + lot);
        state.put(key(lot, "settled"), Long.toString(now(state)));
        state.emit("settled", "lot", lot, "winner", winner == null ? "" : winner, "price", Long.toString(price));
    }

    /** Answers "lot NUMBER" with a line for each of its keys. */
    @Override
    protected byte[] answer(byte[] request, AccountsView state) {
        String[] words = new String(request, UTF_8).strip().split(" +", 2);
        require(words.length == 2 && words[0].equals("lot"), "ask 'lot NUMBER'");
        String prefix = key(words[1], "");
        String lines = state.scan(prefix)
                .map(entry -> entry.keyText().substring(prefix.length()) + " " + entry.valueText())
                .collect(Collectors.joining("\n"));
        require(!lines.isEmpty(), "no such lot");
        return lines.getBytes(UTF_8);
    }

    /** The seal names the lot and the bidder, so that nobody can copy it. */
    static String seal(String lot, Address bidder, long amount, String salt) {
        String bid = lot + " " + bidder + " " + amount + " " + salt;
        return HexFormat.of().formatHex(new SHA256.Digest().digest(bid.getBytes(UTF_8)));
    }

    private static boolean isBidding(String lot, AccountsView state) {
        return read(state, key(lot, "seats")) > 0 && now(state) < read(state, key(lot, "bids-until"));
    }

    private static String key(String lot, String field) {
        return "lot/" + lot + "/" + field;
    }

    /** With leading zeros, so that the order of these keys is that of their times. */
    private static String due(long millis) {
        return String.format(Locale.ROOT, "due/%019d/", millis);
    }

    private static long now(AccountsView state) {
        return state.time().toEpochMilli();
    }

    private static long read(AccountsView state, String key) {
        String digits = state.get(key);
        return digits == null ? 0 : Long.parseLong(digits);
    }

    private static long number(String text, long most) {
        require(text.matches("[1-9][0-9]{0,17}"), "'" + text + "' is not a whole number of 1 to 18 digits");
        require(Long.parseLong(text) <= most, text + " is above the limit of " + most);
        return Long.parseLong(text);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) throw new RefusedException(otherwise);
    }
}
