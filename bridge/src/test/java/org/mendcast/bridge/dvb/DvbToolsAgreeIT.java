package org.mendcast.bridge.dvb;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.process.Child;
import org.mendcast.engine.testing.Tools;

/** The library behind dvbv5-zap must understand every key and value that we translate other formats into. */
class DvbToolsAgreeIT {
    @Test
    void libdvbv5ReadsBackWhatWeWrite(@TempDir Path folder) throws Exception {
        Path convert = Tools.require("dvb-format-convert");
        List<Tuning> ours = new ArrayList<>();
        for (String list : List.of(ChannelListTest.DVBV5, ChannelListTest.ZAP, ChannelListTest.VDR)) {
            ours.addAll(multiplexes(list.getBytes(StandardCharsets.UTF_8)));
        }
        Path samples = Tools.projectRoot().resolve("../shared/samples");
        try (Stream<Path> files = Files.isDirectory(samples) ? Files.list(samples) : Stream.empty()) {
            for (Path sample :
                    files.filter(it -> it.toString().endsWith(".conf")).toList()) {
                ours.addAll(multiplexes(Files.readAllBytes(sample)));
            }
        }
        Path written = Files.writeString(
                folder.resolve("ours.conf"),
                ours.stream().map(tuning -> tuning.toSection("x")).collect(Collectors.joining()));
        Path rewritten = folder.resolve("theirs.conf");

        Child.start(folder, convert, "-I", "DVBV5", "-O", "DVBV5", written, rewritten)
                .result();

        List<Tuning> theirs = Stream.of(Files.readString(rewritten).split("\n\n"))
                .flatMap(section -> multiplexes(section.getBytes(StandardCharsets.UTF_8)).stream())
                .toList();
        assertThat(theirs)
                .zipSatisfy(
                        ours, (their, our) -> assertThat(their.parameters()).containsAllEntriesOf(our.parameters()));
    }

    private static List<Tuning> multiplexes(byte[] list) {
        return ChannelList.read(list, List.of()).multiplexes();
    }
}
