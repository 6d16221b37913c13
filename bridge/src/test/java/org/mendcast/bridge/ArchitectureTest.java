package org.mendcast.bridge;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitAccessTarget;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.net.DatagramSocket;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URL;
import java.nio.channels.NetworkChannel;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.mendcast.bridge.doctor.Doctor;

class ArchitectureTest {
    private static final String ENGINE = "org.mendcast.engine..";
    private static final String HDHOMERUN = "org.mendcast.hdhomerun..";
    private static final String PLUGIN = "org.mendcast.plugin..";
    private static final String BRIDGE = "org.mendcast.bridge..";

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("org.mendcast");

    private static final Set<String> ENTRY_POINTS = Set.of("org.mendcast.bridge.cli.Main");

    private static final Pattern CLOCK_THREAD_OR_LOOKUP = Pattern.compile(String.join(
            "|",
            "java\\.lang\\.System\\.(nanoTime|currentTimeMillis)\\(\\)",
            "java\\.time\\.\\w+\\.now\\((java\\.time\\.ZoneId)?\\)",
            "java\\.time\\.(Clock|InstantSource)\\.(system|tick).*",
            "java\\.util\\.(Date\\.<init>\\(\\)|Calendar\\.getInstance.*)",
            ".*\\.Ticker\\.systemTicker\\(\\)",
            "java\\.util\\..*\\.parallel\\w*\\(.*",
            "java\\.net\\.InetAddress\\.get(ByName|AllByName|LocalHost|HostName|CanonicalHostName)\\(.*"));

    private static final ArchRule NO_SOCKETS_OR_THREADS = noClasses()
            .should()
            .dependOnClassesThat(resideInAnyPackage("java.net.http..", "javax.net..")
                    .or(belongToAnyOf(Socket.class, ServerSocket.class, DatagramSocket.class, URL.class))
                    .or(JavaClass.Predicates.assignableTo(NetworkChannel.class))
                    .or(JavaClass.Predicates.assignableTo(ExecutorService.class))
                    .or(belongToAnyOf(Thread.class, Timer.class, Executors.class, CompletableFuture.class)));

    private static final ArchRule NO_CLOCK = noClasses()
            .should()
            .accessTargetWhere(DescribedPredicate.describe(
                    "it reads the clock, starts threads or looks up a name",
                    (JavaAccess<?> access) -> access.getTarget() instanceof CodeUnitAccessTarget target
                            && CLOCK_THREAD_OR_LOOKUP
                                    .matcher(target.getFullName())
                                    .matches()));

    @Test
    void everyClassBelongsToAModule() {
        classes().should().resideInAnyPackage(ENGINE, HDHOMERUN, PLUGIN, BRIDGE).check(PRODUCT);
    }

    @Test
    void modulesUseOnlyWhatLiesBelowThem() {
        mayNotUse(ENGINE, HDHOMERUN, PLUGIN, BRIDGE);
        mayNotUse(HDHOMERUN, PLUGIN, BRIDGE);
        mayNotUse(PLUGIN, HDHOMERUN, BRIDGE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.mendcast.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(PRODUCT.stream()
                        .map(JavaClass::getPackage)
                        .filter(each -> !each.isAnnotatedWith(NullMarked.class))
                        .map(each -> each.getName())
                        .distinct())
                .isEmpty();
    }

    @Test
    void aClassIsPublicOnlyWhereAnotherPackageNeedsIt() {
        assertThat(needlesslyPublic(PRODUCT))
                .as("public classes that only their own package uses; a release would have to keep them for ever")
                .isSubsetOf(ENTRY_POINTS);
    }

    @Test
    void theRuleOnPublicClassesCatchesWhatItForbids() {
        JavaClasses withoutTheirUser = new ClassFileImporter().importPackagesOf(Doctor.class);
        assertThat(needlesslyPublic(withoutTheirUser)).contains(Doctor.class.getName());
    }

    @Test
    void theEngineHasNoSocketsOrThreads() {
        NO_SOCKETS_OR_THREADS.check(PRODUCT.that(resideInAnyPackage(ENGINE)));
    }

    @Test
    void theEngineReadsNoClock() {
        NO_CLOCK.check(PRODUCT.that(resideInAnyPackage(ENGINE)));
    }

    @Test
    void theEngineRulesCatchWhatTheyForbid() {
        JavaClasses offender = new ClassFileImporter().importClasses(Offender.class);
        assertThatThrownBy(() -> NO_CLOCK.check(offender))
                .hasMessageContainingAll("System.nanoTime()", "Instant.now()", "parallelStream()");
        assertThatThrownBy(() -> NO_SOCKETS_OR_THREADS.check(offender))
                .hasMessageContainingAll("java.lang.Thread", "java.net.Socket");
    }

    /** A class is needed if another package names it, or if a needed class has it in a public member. */
    private static List<String> needlesslyPublic(JavaClasses product) {
        Set<JavaClass> needed = new HashSet<>();
        product.stream()
                .filter(type -> type.getDirectDependenciesToSelf().stream()
                        .anyMatch(use -> !use.getOriginClass().getPackageName().equals(type.getPackageName())))
                .forEach(type -> need(type, needed));
        return product.stream()
                .filter(type -> isVisible(type) && !needed.contains(type))
                .map(JavaClass::getName)
                .toList();
    }

    private static void need(JavaClass type, Set<JavaClass> needed) {
        if (type.getName().startsWith("org.mendcast.") && needed.add(type)) {
            type.getEnclosingClass().ifPresent(outer -> need(outer, needed));
            for (JavaMember member : type.getMembers()) {
                if (member.getModifiers().contains(JavaModifier.PUBLIC)) {
                    member.getAllInvolvedRawTypes().forEach(named -> need(named, needed));
                    if (member instanceof JavaCodeUnit code) {
                        code.getExceptionTypes().forEach(thrown -> need(thrown, needed));
                    }
                }
            }
        }
    }

    private static boolean isVisible(JavaClass type) {
        return type.getModifiers().contains(JavaModifier.PUBLIC)
                && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
    }

    private static void mayNotUse(String module, String... others) {
        noClasses()
                .that()
                .resideInAPackage(module)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(others)
                .check(PRODUCT);
    }

    private record Offender(Socket socket) {
        List<Object> offend() {
            LongSupplier clock = System::nanoTime;
            return List.of(clock, Instant.now(), List.of().parallelStream(), new Thread());
        }
    }
}
