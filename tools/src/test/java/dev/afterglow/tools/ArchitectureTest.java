package dev.afterglow.tools;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.conditions.ArchConditions.callMethod;
import static com.tngtech.archunit.lang.conditions.ArchConditions.never;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import dev.afterglow.consensus.core.Replica;
import dev.afterglow.consensus.node.internal.driver.Driver;
import dev.afterglow.consensus.node.internal.driver.ExecutionPort;
import dev.afterglow.consensus.node.internal.driver.FrameOwner;
import dev.afterglow.consensus.node.internal.driver.MempoolPort;
import dev.afterglow.consensus.node.internal.driver.NodeObserver;
import dev.afterglow.consensus.node.internal.driver.PeerFrames;
import dev.afterglow.consensus.node.internal.execution.Execution;
import dev.afterglow.consensus.node.internal.mempool.MempoolCore;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.consensus.node.internal.text.InputException;
import dev.afterglow.dqs.CertificateRule;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.internal.certificate.CertificateMachine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The rules that keep the modules and their rooms apart, and the core deterministic. */
class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.afterglow");

    private static final Map<String, List<String>> MODULES_USED = Map.of(
            "dqs", List.of(),
            "net", List.of(),
            "ledger", List.of("dqs"),
            "consensus", List.of("dqs", "net", "ledger"),
            "testnet", List.of("dqs", "net", "ledger", "consensus"));

    private static final References REFERENCES = new References(PRODUCT);
    private static final String NODE = "dev.afterglow.consensus.node.internal";
    private static final String NET = "dev.afterglow.net.internal";
    private static final String LEDGER = "dev.afterglow.ledger.internal";
    private static final String TESTNET = "dev.afterglow.testnet.internal";
    private static final String TOOLS = "dev.afterglow.tools.internal";

    /** The packages that are kept compatible from release to release. */
    private static final Set<String> PUBLIC_PACKAGES = Set.of(
            "dev.afterglow.dqs",
            "dev.afterglow.dqs.keys",
            "dev.afterglow.ledger",
            "dev.afterglow.ledger.accounts",
            "dev.afterglow.ledger.testing",
            "dev.afterglow.consensus.client",
            "dev.afterglow.testnet");

    /** The package around the rooms, whose classes put them together. */
    private static final String HALL = "hall";

    /** The rooms that each room of the node may use. */
    private static final Map<String, String> NODE_ROOMS = Map.ofEntries(
            Map.entry("text", ""),
            Map.entry("json", ""),
            Map.entry("http", ""),
            Map.entry("client", "text"),
            Map.entry("baseline", "text"),
            Map.entry("genesis", "baseline"),
            Map.entry("proof", "genesis json"),
            Map.entry("driver", "genesis baseline"),
            Map.entry("mempool", "driver"),
            Map.entry("execution", "driver"),
            Map.entry("checkpoint", "genesis proof driver execution"),
            Map.entry("snapshot", "text genesis proof driver execution checkpoint"),
            Map.entry("follow", "genesis driver mempool"),
            Map.entry("metrics", "genesis driver mempool execution checkpoint json"),
            Map.entry("rpc", "genesis driver mempool execution checkpoint metrics proof http json"),
            Map.entry(HALL, "text genesis driver mempool execution checkpoint proof metrics rpc http snapshot follow"),
            Map.entry("home", "hall genesis baseline driver mempool http text snapshot"));

    private static final Map<String, String> NET_ROOMS = Map.ofEntries(
            Map.entry("common", ""),
            Map.entry("tls", "common"),
            Map.entry("datagram", "common"),
            Map.entry("stream", "common tls datagram"),
            Map.entry(HALL, "common tls datagram stream"),
            Map.entry("scaffold", "hall common tls datagram stream"));

    private static final Map<String, String> LEDGER_ROOMS = Map.ofEntries(
            Map.entry("chain", ""),
            Map.entry("epoch", "chain"),
            Map.entry("checkpoint", "chain"),
            Map.entry("tree", "chain"),
            Map.entry("store", "chain"),
            Map.entry("tables", "chain store"),
            Map.entry("events", "chain store tables"),
            Map.entry("app", "chain epoch checkpoint tree store tables events"),
            Map.entry("accounts", "chain epoch app"));

    private static final Map<String, String> TESTNET_ROOMS = Map.ofEntries(
            Map.entry("input", ""),
            Map.entry("topology", "input"),
            Map.entry("fault", "topology"),
            Map.entry("measure", "topology fault"),
            Map.entry("sim", ""),
            Map.entry("adversary", "sim"),
            Map.entry("cost", "sim"),
            Map.entry("check", "sim adversary"),
            Map.entry("latency", "topology fault measure sim cost"),
            Map.entry("cluster", "topology fault measure adversary"),
            Map.entry("load", "measure cluster"),
            Map.entry("remote", "topology measure cluster load"),
            Map.entry("solo", ""));

    private static final String[] CORE = {
        "dev.afterglow.consensus.core..",
        "dev.afterglow.ledger.internal.chain",
        "dev.afterglow.dqs.internal.certificate"
    };

    /** All that the core may use besides itself. Sockets, files, locks, logging and the stores are not here. */
    private static final String[] PURE_PACKAGES = {
        "",
        "java.lang",
        "java.lang.invoke",
        "java.lang.runtime",
        "java.math",
        "java.nio",
        "java.nio.charset",
        "java.security",
        "java.time",
        "java.util",
        "java.util.function",
        "java.util.stream",
        "org.jspecify..",
        "dev.afterglow.dqs"
    };

    /** The parts of those packages that reach a thread, a clock, the environment or unseeded randomness. */
    private static final Pattern IMPURE_MEMBER = Pattern.compile(String.join(
            "|",
            "java\\.lang\\.(Thread\\w*|Runtime|Process\\w*)\\..*",
            "java\\.lang\\.System\\.(?!arraycopy).*",
            "java\\.lang\\.(Strict)?Math\\.random\\(.*",
            "java\\.security\\.SecureRandom\\..*",
            "java\\.time\\.(Clock\\..*|\\w+\\.now\\(.*)",
            "java\\.util\\.(Timer|Date|Calendar)\\..*",
            "java\\.util\\.(Splittable)?Random\\.<init>\\(\\)",
            "java\\.util\\.(UUID\\.randomUUID\\(\\)|Collections\\.shuffle\\(java\\.util\\.List\\))",
            "java\\..*\\.(parallel\\w*|wait|notify|notifyAll)\\(.*"));

    private static final DescribedPredicate<JavaAccess<?>> IMPURE_ACCESS = describe(
            "a thread, a clock, the environment or unseeded randomness is reached",
            access -> IMPURE_MEMBER.matcher(access.getTarget().getFullName()).matches());

    /** Matches these classes, and those in or under these packages. */
    private static Predicate<String> within(String... places) {
        return name -> Stream.of(places).anyMatch(place -> name.equals(place) || name.startsWith(place + "."));
    }

    private static String roomOf(String house, String className) {
        String[] path = className.substring(house.length() + 1).split("\\.", -1);
        return path.length == 1 ? HALL : path[0];
    }

    private static List<String> trespasses(String house, Map<String, String> rooms) {
        List<String> found = new ArrayList<>();
        for (String user : REFERENCES.classes().stream().filter(within(house)).toList()) {
            String room = roomOf(house, user);
            if (!rooms.containsKey(room)) {
                found.add(user + " is in a room that has no rule");
                continue;
            }
            List<String> allowed = List.of((room + " " + rooms.get(room)).split(" ", -1));
            REFERENCES.namedBy(user).stream()
                    .filter(used -> within(house).test(used) && !allowed.contains(roomOf(house, used)))
                    .forEach(used -> found.add(user + " uses " + used));
        }
        return found;
    }

    private static boolean isPublicApi(JavaClass type) {
        return PUBLIC_PACKAGES.contains(type.getPackageName()) && Signatures.isVisible(type);
    }

    /** Returns what a class shows that is neither the JDK's nor public API. */
    private static Stream<String> leaksOf(JavaClass type) {
        return Signatures.shownBy(type)
                .filter(shown -> !shown.isPrimitive() && !shown.getName().startsWith("java.") && !isPublicApi(shown))
                .map(shown -> type.getSimpleName() + " shows " + shown.getSimpleName());
    }

    private static String[] packagesOf(Stream<String> modules) {
        return modules.map(module -> "dev.afterglow." + module + "..").toArray(String[]::new);
    }

    private static List<ArchRule> purityOf(String... packages) {
        return List.of(
                classes()
                        .that()
                        .resideInAnyPackage(packages)
                        .should()
                        .onlyDependOnClassesThat(resideInAnyPackage(packages).or(resideInAnyPackage(PURE_PACKAGES))),
                noClasses().that().resideInAnyPackage(packages).should().accessTargetWhere(IMPURE_ACCESS),
                noMethods()
                        .that()
                        .areDeclaredInClassesThat()
                        .resideInAnyPackage(packages)
                        .should()
                        .haveModifier(JavaModifier.SYNCHRONIZED));
    }

    @Test
    void importsPointOnlyUpTheTableOfModules() {
        MODULES_USED.forEach((module, used) -> noClasses()
                .that()
                .resideInAnyPackage(packagesOf(Stream.of(module)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packagesOf(Stream.concat(MODULES_USED.keySet().stream(), Stream.of("tools"))
                        .filter(other -> !other.equals(module) && !used.contains(other))))
                .check(PRODUCT));
    }

    @Test
    void onlyTheTestnetUsesTheTransportsScaffolding() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.afterglow.net.internal.scaffold", "dev.afterglow.testnet..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.afterglow.net.internal.scaffold")
                .check(PRODUCT);
    }

    @Test
    void eachRoomUsesOnlyTheRoomsThatItMay() {
        assertThat(trespasses(NODE, NODE_ROOMS)).isEmpty();
        assertThat(trespasses(NET, NET_ROOMS)).isEmpty();
        assertThat(trespasses(LEDGER, LEDGER_ROOMS)).isEmpty();
        assertThat(trespasses(TESTNET, TESTNET_ROOMS)).isEmpty();
    }

    @Test
    void noPublicSignatureShowsAnInternalType() {
        assertThat(PRODUCT.stream().filter(ArchitectureTest::isPublicApi))
                .hasSizeGreaterThan(PUBLIC_PACKAGES.size())
                .flatMap(type -> leaksOf(type).toList())
                .isEmpty();
    }

    @Test
    void theSignatureRuleCatchesWhatItShould() {
        assertThat(leaksOf(new ClassFileImporter()
                        .importClasses(Leaky.class, Strength.class)
                        .get(Leaky.class)))
                .containsExactlyInAnyOrder(
                        "Leaky shows FrameOwner",
                        "Leaky shows Replica",
                        "Leaky shows Execution",
                        "Leaky shows InputException",
                        "Leaky shows Impure");
    }

    @Test
    void everyOtherPackageIsInternalButForTheCoreAndTheLauncher() {
        assertThat(PRODUCT.stream().map(JavaClass::getPackageName).distinct())
                .filteredOn(name -> !name.contains(".internal") && !PUBLIC_PACKAGES.contains(name))
                .containsExactlyInAnyOrder("dev.afterglow.consensus.core", "dev.afterglow.tools");
    }

    @Test
    void anApplicationAndTheAccountsKitNeedNoStore() {
        Predicate<String> forApplications =
                Pattern.compile("dev\\.afterglow\\.ledger(\\.accounts)?\\.\\w+").asMatchPredicate();

        assertThat(REFERENCES.pathsBetween(forApplications, within(LEDGER + ".store", LEDGER + ".app", "org.rocksdb")))
                .isEmpty();
    }

    @Test
    void theRoomRulesCatchWhatTheyShould() {
        Map<String, String> stricter = new HashMap<>(NODE_ROOMS);
        stricter.put("mempool", "");
        stricter.remove("text");

        assertThat(trespasses(NODE, stricter))
                .contains(NODE + ".mempool.MempoolCore uses " + NODE + ".driver.MempoolPort")
                .contains(NODE + ".text.TextFile is in a room that has no rule");
        // Only by way of other classes.
        assertThat(REFERENCES.pathsBetween(within(NODE + ".rpc"), within(NET + ".common")))
                .isNotEmpty();
    }

    @Test
    void checkingAProofNeedsNoRpcOrNetworkClass() {
        Predicate<String> network = within("dev.afterglow.net", "io.netty", "java.net", "org.rocksdb")
                .or(within(Stream.of("rpc", "client", "http", "metrics", "driver", "mempool", "execution")
                        .map(room -> NODE + "." + room)
                        .toArray(String[]::new)));

        assertThat(REFERENCES.pathsBetween(within(NODE + ".proof", NODE + ".home.GenesisFile"), network))
                .isEmpty();
    }

    /** Making a network with {@code init} reads and resamples lists of validators as a testnet does; running one does not. */
    @Test
    void validatorsAndWalletsNeedNothingOfTestnetOrOfScaffolding() {
        Predicate<String> users = within(
                TOOLS + ".node.NodeCommand",
                TOOLS + ".node.RecoverCommand",
                TOOLS + ".wallet",
                TOOLS + ".proof",
                "dev.afterglow.consensus");

        assertThat(REFERENCES.pathsBetween(users, within("dev.afterglow.testnet", NET + ".scaffold")))
                .isEmpty();
    }

    @Test
    void observersOnlyObserve() {
        methods()
                .that()
                .areDeclaredIn(NodeObserver.class)
                .and()
                .areNotStatic()
                .and()
                .areNotPrivate()
                .should()
                .haveRawReturnType(void.class)
                .check(PRODUCT);
        noClasses()
                .that()
                .implement(NodeObserver.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(
                        Replica.class,
                        Driver.class,
                        MempoolPort.class,
                        ExecutionPort.class,
                        FrameOwner.class,
                        PeerFrames.class,
                        MempoolService.class,
                        MempoolCore.class,
                        Execution.class)
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAnyPackage(NODE + ".mempool", NODE + ".execution", NODE + ".rpc")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(NodeObserver.class)
                .check(PRODUCT);
    }

    @Test
    void whatTheMempoolDecidesNeedsNoThreadOrClock() {
        Predicate<String> decides = within(NODE + ".mempool")
                .and(within(NODE + ".mempool.MempoolService", NODE + ".mempool.Lane", NODE + ".mempool.AppliedQueue")
                        .negate());

        noClasses()
                .that(describe(
                        "decide for the mempool",
                        (JavaClass type) -> decides.test(type.getName().replaceFirst("\\$.*", ""))))
                .should()
                .accessTargetWhere(IMPURE_ACCESS)
                .check(PRODUCT);
        assertThat(REFERENCES.pathsBetween(
                        within(NODE + ".mempool.MempoolCore"),
                        within(NODE + ".mempool.MempoolService", NODE + ".mempool.Lane")))
                .isEmpty();
    }

    @Test
    void dqsUsesNeitherNettyNorRocksDb() {
        noClasses()
                .that()
                .resideInAPackage("dev.afterglow.dqs..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty..", "org.rocksdb..")
                .check(PRODUCT);
    }

    @Test
    void theCoreIsPure() {
        purityOf(CORE).forEach(rule -> rule.check(PRODUCT));
    }

    @Test
    void theNodeAndTheLibraryRunOneCertificateMachine() {
        assertThat(PRODUCT.get(CertificateMachine.class).getDirectDependenciesToSelf())
                .extracting(use -> use.getOriginClass().getPackageName())
                .contains("dev.afterglow.dqs", "dev.afterglow.consensus.core");
        classes()
                .that()
                .areNotAssignableTo(CertificateMachine.class)
                .should(never(callMethod(
                        CertificateRule.class, "advance", Strength.class, BooleanSupplier.class, LongPredicate.class)))
                .check(PRODUCT);
    }

    @Test
    void thePurityRulesCatchWhatTheyShould() {
        JavaClasses impure = new ClassFileImporter().importClasses(Impure.class);
        assertThat(purityOf("dev.afterglow.tools").stream()
                        .flatMap(rule -> rule.evaluate(impure).getFailureReport().getDetails().stream()))
                .anyMatch(line -> line.contains("ReentrantLock"))
                .anyMatch(line -> line.contains("nanoTime"))
                .anyMatch(line -> line.contains("java.util.Random.<init>()"))
                .anyMatch(line -> line.contains("SYNCHRONIZED"))
                .noneMatch(line -> line.contains("SplittableRandom"));
    }

    @Test
    void everyPackageHasANullMarkedPackageInfo() {
        assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
                .filteredOn(found -> !found.isAnnotatedWith(NullMarked.class))
                .isEmpty();
    }

    abstract static class Leaky implements FrameOwner {
        public abstract List<Replica[]> shown(Strength harmless) throws InputException;

        protected abstract void inherited(Execution internal, Impure notPublic);

        abstract Driver hidden();
    }

    static final class Impure {
        synchronized List<Object> misbehave() {
            LongSupplier clock = System::nanoTime;
            return List.of(clock.getAsLong(), new Random(), new SplittableRandom(1), new ReentrantLock());
        }
    }
}
