/**
 * Prints the signature of every entry in the given homes' journals, as the release on the class path makes it. The
 * upgrade drill adds the imports, since the releases keep these classes in different packages.
 */
final class SignJournal {
    public static void main(String[] homes) {
        for (String folder : homes) {
            Home home = Home.read(java.nio.file.Path.of(folder));
            var genesis = home.genesis();
            int self = home.validator();
            var keys = new ScheduledKeys(genesis.keySchedule(), genesis.identities(), self, home.identity(), 1);
            try (var journal = SigningJournal.open(home.folder().resolve("journal"), genesis.networkId(), self)) {
                for (var entry : journal.entries()) {
                    Statement statement = ByteReader.parse(entry.message(), Statement::read);
                    String signature = java.util.HexFormat.of().formatHex(keys.sign(statement));
                    System.out.println(self + " " + statement.slot() + " " + statement.kind() + " " + signature);
                }
            }
        }
    }
}
