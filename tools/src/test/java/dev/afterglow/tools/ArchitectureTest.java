package dev.afterglow.tools;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.conditions.ArchConditions.callMethod;
import static com.tngtech.archunit.lang.conditions.ArchConditions.never;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import dev.afterglow.dqs.CertificateRule;
import dev.afterglow.dqs.Strength;
import dev.afterglow.dqs.internal.certificate.CertificateMachine;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The rules that keep the modules apart and the core deterministic. */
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
                noClasses()
                        .that()
                        .resideInAnyPackage(packages)
                        .should()
                        .accessTargetWhere(describe(
                                "a thread, a clock, the environment or unseeded randomness is reached",
                                (JavaAccess<?> access) -> IMPURE_MEMBER
                                        .matcher(access.getTarget().getFullName())
                                        .matches())),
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
    void theTransportsRoomsHaveNoCyclesAndOnlyScaffoldingUsesScaffolding() {
        SlicesRuleDefinition.slices()
                .matching("dev.afterglow.net.(**)")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.afterglow.net.internal.scaffold", "dev.afterglow.testnet..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.afterglow.net.internal.scaffold")
                .check(PRODUCT);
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

    static final class Impure {
        synchronized List<Object> misbehave() {
            LongSupplier clock = System::nanoTime;
            return List.of(clock.getAsLong(), new Random(), new SplittableRandom(1), new ReentrantLock());
        }
    }
}
