package org.mendcast.bridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.engine.sim.Studies;

class SimulateCommandTest {
    private static final String SMALL = " --households 3 --duration 2s --bitrate 300kbit/s";

    private record Run(int status, String out, String err) {}

    private static Run simulate(String arguments, String... more) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String line = "simulate " + arguments;
        String[] words =
                Stream.of(line.split(" +"), more).flatMap(Arrays::stream).toArray(String[]::new);
        int status = Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(words);
        return new Run(status, out.toString(), err.toString());
    }

    @Test
    void printsARowForEachHouseholdAndTheSameForTheSameSeed() {
        Run run = simulate("--loss 10%" + SMALL);
        assertThat(run.status()).isZero();
        assertThat(run.out().lines()).hasSize(6).first().asString().contains("lost", "limit", "missing", "wrong");
        assertThat(simulate("--loss 0.1" + SMALL)).isEqualTo(run);
        assertThat(simulate("--loss 10% --seed 2" + SMALL)).isNotEqualTo(run);
    }

    @Test
    void writesCsvAndAPlotOfBothProtocolsOnTheSameTraces(@TempDir Path folder) throws Exception {
        Path plot = folder.resolve("loss.svg");
        Run run = simulate("loss --csv --loss 10% --max-delay 1s" + SMALL, "--plot", plot.toString());
        String[][] rows = run.out().lines().map(line -> line.split(",", -1)).toArray(String[][]::new);
        assertThat(rows).hasDimensions(3, 15);
        assertThat(rows[0][4]).isEqualTo("lost");
        assertThat(rows[1][4]).isEqualTo(rows[2][4]).isNotEqualTo("0");
        var svg = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(plot.toFile());
        assertThat(svg.getElementsByTagName("polyline").getLength()).isEqualTo(4);
    }

    @Test
    void helpNamesEveryScenario() {
        String help = simulate("--help").out();
        assertThat(Studies.descriptions().keySet())
                .allSatisfy(name -> assertThat(help).contains("  " + name + " "));
    }

    @Test
    void saysWhenAFlagHadNoEffect() {
        assertThat(simulate("--stay 10s" + SMALL).err()).contains("--stay has no effect");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hail                     | There is no scenario hail. Use street, loss
            --loss 5                 | Use a percentage
            --loss 100%              | Use 0% to 90%
            --max-delay 2            | Use a time with its unit
            --max-delay 1s,2s        | takes one value for --max-delay
            --households 0           | Use a whole number from 1
            --plot no/such/place.svg | Name a file in a folder that exists
            """)
    void refusesBeforeRunning(String arguments, String advice) {
        Run run = simulate(arguments);
        assertThat(run.status()).isPositive();
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(advice).hasLineCount(1);
    }

    @Property(tries = 300, seed = "1")
    void junkIsReadAsFiniteNumbersOrRefusedWithAdvice(
            @ForAll @Chars({'0', '1', '9', '.', ',', '%', 's', 'm', 'k', '-', 'e', ' '}) @StringLength(max = 8)
                    String junk) {
        for (SimulationFlag flag : SimulationFlag.ALL) {
            try {
                assertThat(Arrays.stream(flag.parse(junk))).allMatch(Double::isFinite);
            } catch (IllegalArgumentException refusal) {
                assertThat(refusal).hasMessageStartingWith("Use ");
            }
        }
    }
}
