package org.mendcast.bridge.dvb;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.SectionPacketizer;
import org.mendcast.engine.psi.Sections;

/**
 * An adapter made of plain files, and scripts that say what dvb-tools 1.22 says. Only 474 MHz has a signal: television
 * in program 1 on PID 101, and radio in program 2 on PID 201, which the network numbers 11 and 700.
 */
final class FakeDvbMachine {
    private final Path folder;

    FakeDvbMachine(Path folder) throws IOException {
        this.folder = folder;
        Files.createDirectories(adapter());
        Files.createDirectories(folder.resolve("bin"));
        Files.createFile(adapter().resolve("frontend0"));
        Files.write(adapter().resolve("dvr0"), multiplex());
        script("dvb-fe-tool", """
                echo 'Device Pretend demod (/dev/dvb/adapter0/frontend0) capabilities:'
                printf '     CAN_QPSK\\nSupported delivery systems: \\n    [DVBT]\\n     DVBS\\nFrom: 51.0 MHz\\n'
                """);
        script("dvbv5-zap", """
                echo $$ >"$here/pid"; echo "$@" >"$here/arguments"
                while [ "$1" != -c ]; do shift; done
                if grep -q 'FREQUENCY = 474' "$2"; then
                    echo 'Lock   (0x1f) Quality= Good Signal= 80.00% C/N= 15.00dB' >&2
                    echo "DVR interface '/dev/dvb/adapter0/dvr0' can now be opened" >&2
                fi
                exec sleep 120
                """);
        script("dvbv5-scan", """
                while [ "$1" != -o ]; do shift; done
                grep FREQUENCY "$3" | while read -r _ _ hertz; do
                    echo "Scanning frequency #1 $hertz"
                    [ "$hertz" = 474000000 ] || continue
                    echo 'Service One, provider P: digital television'
                    printf '[One]\\nSERVICE_ID = 1\\nFREQUENCY = 474000000\\nDELIVERY_SYSTEM = DVBT\\n' >"$2"
                done
                """);
    }

    DvbHost host(Duration lockTimeout) {
        return new DvbHost(folder.resolve("dvb"), folder.resolve("bin").toString(), lockTimeout);
    }

    Path adapter() {
        return folder.resolve("dvb/adapter0");
    }

    Path program(String name) {
        return folder.resolve("bin").resolve(name);
    }

    void script(String name, String body) throws IOException {
        Files.writeString(program(name), "#!/bin/sh\nhere=$(dirname \"$0\")\n" + body);
        Files.setPosixFilePermissions(program(name), PosixFilePermissions.fromString("rwx------"));
    }

    String zapArguments() throws IOException {
        return Files.readString(program("arguments"));
    }

    boolean zapIsRunning() {
        try {
            long pid = Long.parseLong(Files.readString(program("pid")).strip());
            return ProcessHandle.of(pid).filter(ProcessHandle::isAlive).isPresent();
        } catch (IOException | NumberFormatException notStarted) {
            return false;
        }
    }

    private static byte[] multiplex() {
        List<byte[]> sections = List.of(
                new Pat(9, 0, List.of(new Pat.Program(1, 100), new Pat.Program(2, 200))).toSection(),
                new Pmt(1, 0, 101, List.of(), List.of(new ElementaryStream(0x1B, 101, List.of()))).toSection(),
                new Pmt(2, 0, 201, List.of(), List.of(new ElementaryStream(0x03, 201, List.of()))).toSection(),
                Sections.build(0x42, 9, 0, services()),
                Sections.build(0x40, 5, 0, network()));
        List<SectionPacketizer> pids = List.of(0, 100, 200, 0x11, 0x10).stream()
                .map(SectionPacketizer::new)
                .toList();
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (int i = 0; i < 20 * sections.size(); i++) {
            stream.writeBytes(pids.get(i % pids.size()).packetize(sections.get(i % pids.size())));
        }
        return stream.toByteArray();
    }

    /** The body of an SDT (EN 300 468, 5.2.3) with a service descriptor for each program. */
    private static byte[] services() {
        ByteBuffer body = ByteBuffer.allocate(3 + 2 * 13).putShort((short) 5).put((byte) 0xFF);
        for (int program = 1; program <= 2; program++) {
            body.putShort((short) program).put((byte) 0xFC).putShort((short) 0x8008);
            body.put(new byte[] {0x48, 6, (byte) program, 0, 3});
            body.put((program == 1 ? "One" : "Two").getBytes(StandardCharsets.US_ASCII));
        }
        return body.array();
    }

    /** The body of a NIT (5.2.1) with EACEM's private data specifier and logical channel descriptor. */
    private static byte[] network() {
        return HexFormat.of().parseHex("f000f016" + "00090005f010" + "5f0400000028" + "83080001fc0b0002febc");
    }
}
