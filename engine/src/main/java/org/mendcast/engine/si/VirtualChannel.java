package org.mendcast.engine.si;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.mendcast.engine.psi.Section;

/** An entry of ATSC's terrestrial or cable virtual channel table (A/65, 6.3). */
record VirtualChannel(
        String number,
        String name,
        int transportStreamId,
        int programNumber,
        int sourceId,
        int serviceType,
        boolean scrambled,
        boolean hidden) {
    static final int PSIP_PID = 0x1FFB;
    static final int TELEVISION = 0x02;
    static final int AUDIO = 0x03;

    private static final int ENTRY_SIZE = 32;
    private static final int ONE_PART_MARK = 0x3F0;

    static boolean isTable(int tableId) {
        return tableId == 0xC8 || tableId == 0xC9;
    }

    /** The channels of the stream that carries the table; it may list those of other streams too. */
    static List<VirtualChannel> parse(List<byte[]> sections) {
        List<VirtualChannel> channels = new ArrayList<>();
        for (byte[] section : sections) {
            FieldReader in = FieldReader.ofBody(section, section.length);
            in.skip(1); // protocol_version
            for (int count = in.u8(); count > 0 && in.has(ENTRY_SIZE); count--) {
                channels.add(read(in));
            }
        }
        List<VirtualChannel> own = channels.stream()
                .filter(channel -> channel.transportStreamId == Section.tableIdExtension(sections.get(0)))
                .toList();
        // Translators often pass on the channel_TSID of the station that they relay.
        return own.isEmpty() ? channels : own;
    }

    private static VirtualChannel read(FieldReader in) {
        String name = TextCleaner.oneLine(new String(in.bytes(14), StandardCharsets.UTF_16BE));
        int numbers = in.u24(); // reserved 4, major_channel_number 10, minor_channel_number 10
        int major = numbers >> 10 & 0x3FF;
        int minor = numbers & 0x3FF;
        in.skip(5); // modulation_mode 8, carrier_frequency 32
        int transportStreamId = in.u16();
        int programNumber = in.u16();
        int flags = in.u16(); // ETM_location 2, access_controlled 1, hidden 1, other flags 6, service_type 6
        int sourceId = in.u16();
        in.skip(in.u16() & 0x03FF); // descriptors
        boolean onePart = (major & ONE_PART_MARK) == ONE_PART_MARK;
        return new VirtualChannel(
                onePart ? Integer.toString((major & 0x0F) << 10 | minor) : major + "." + minor,
                name,
                transportStreamId,
                programNumber,
                sourceId,
                flags & 0x3F,
                (flags & 0x2000) != 0,
                (flags & 0x1000) != 0);
    }
}
