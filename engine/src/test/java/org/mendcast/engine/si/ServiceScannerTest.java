package org.mendcast.engine.si;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.mendcast.engine.si.Tables.bytes;
import static org.mendcast.engine.si.Tables.counted;
import static org.mendcast.engine.si.Tables.latin1;
import static org.mendcast.engine.si.Tables.loop;
import static org.mendcast.engine.si.Tables.send;
import static org.mendcast.engine.si.Tables.virtualChannel;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.psi.Pmt;
import org.mendcast.engine.psi.Sections;
import org.mendcast.engine.si.Service.Kind;

class ServiceScannerTest {
    private final ServiceScanner scanner = new ServiceScanner();

    ServiceScannerTest() {
        send(scanner, 0, new Pat(7, 0, List.of(new Pat.Program(1, 0x100), new Pat.Program(2, 0x100))).toSection());
        send(scanner, 0x100, pmt(1, 0x1B));
        send(scanner, 0x100, pmt(2, 0x04));
    }

    @Test
    void isdbHasItsOwnLettersAndNumbersByTheRemoteControlKey() {
        send(scanner, 0x11, Sections.build(0x42, 7, 0, bytes(9, "ff", service(1, "01", "ESTAÇÃO"))));
        sendNit(bytes(7, 9, loop("cd02 0700")));
        assertThat(scanner.services())
                .extracting(service -> service.number() + " " + service.name())
                .containsExactly("7.2 ESTAÇÃO", "7.3 ");
    }

    @Test
    void namesComeFromTheSdtAndNumbersFromThisStreamsEntryInTheNit() {
        send(
                scanner,
                0x11,
                Sections.build(0x42, 7, 0, bytes(9, "ff", service(1, "19", "One"), service(2, "02", "Two"))));
        send(scanner, 0x11, Sections.build(0x46, 8, 0, bytes(9, "ff", service(1, "01", "Elsewhere"))));
        assertThat(scanner.isComplete()).isFalse();
        sendNit(
                bytes(8, 9, loop("83", counted(1, "fc63"))),
                bytes(7, 5, loop("83", counted(1, "fc62"))),
                bytes(7, 9, loop("5f04 00000028", "83", counted(1, "fc05", 2, "7ebc"))));

        assertThat(scanner.isComplete()).isTrue();
        assertThat(scanner.services())
                .extracting(
                        Service::name,
                        Service::number,
                        Service::kind,
                        Service::highDefinition,
                        Service::hidden,
                        Service::videoCodec)
                .containsExactly(
                        tuple("One", "5", Kind.TELEVISION, true, false, "H264"),
                        tuple("Two", "700", Kind.RADIO, false, true, ""));
    }

    @Test
    void readsBothOfNorDigsDescriptors() {
        byte[] list = bytes("01", counted(latin1("Oslo")), latin1("NOR"), counted(2, "fc0b"));
        sendNit(bytes(7, 9, loop("5f04 00000029", "83", counted(1, "c7d0"), "87", counted(list))));
        assertThat(scanner.services()).extracting(Service::number).containsExactly("2000", "11");
    }

    @Test
    void readsAtscsTwoPartAndOnePartNumbers() {
        byte[] channels = bytes(
                "00 03",
                virtualChannel("OTHER", 9, 1, 8, 1, 0x0DC2, 3),
                virtualChannel("WXYZ-HD", 5, 1, 7, 1, 0x0DC2, 1),
                virtualChannel("FM", 0x3F1, 2, 7, 2, 0x1DC3, 2),
                "fc00");
        send(scanner, 0x1FFB, Sections.build(0xC8, 7, 0, channels));
        assertThat(scanner.isComplete()).isTrue();
        assertThat(scanner.services())
                .extracting(Service::name, Service::number, Service::kind, Service::hidden)
                .containsExactly(
                        tuple("WXYZ-HD", "5.1", Kind.TELEVISION, false), tuple("FM", "1026", Kind.RADIO, true));
    }

    @Property(seed = "1")
    void junkTablesLeaveTheProgramsListed(@ForAll byte[] body) {
        send(scanner, 0x10, Sections.build(0x40, 1, 0, bytes(loop(), loop(7, 9, loop(body)))));
        send(scanner, 0x11, Sections.build(0x42, 7, 0, body));
        send(scanner, 0x1FFB, Sections.build(0xC8, 7, 0, body));
        assertThat(scanner.services()).extracting(Service::programNumber).containsExactly(1, 2);
    }

    private void sendNit(Object... streams) {
        send(scanner, 0x10, Sections.build(0x40, 1, 0, bytes(loop("40", counted(latin1("Net"))), loop(streams))));
    }

    private static byte[] service(int id, String type, String name) {
        return bytes(id, "fc", loop("48", counted(type, counted(), counted(latin1(name)))));
    }

    private static byte[] pmt(int program, int streamType) {
        return new Pmt(program, 0, 0x101, List.of(), List.of(new ElementaryStream(streamType, 0x101, List.of())))
                .toSection();
    }
}
