package org.mendcast.engine.si;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.Section;

/** Reads logical channel numbers from the network information table (EN 300 468, 5.2.1). */
final class Nit {
    static final int PID = 0x10;
    static final int TABLE_ID = 0x40;

    private static final int PRIVATE_DATA_SPECIFIER = 0x5F;
    private static final int LOGICAL_CHANNELS = 0x83;
    private static final int NORDIG_CHANNEL_LISTS = 0x87;
    private static final long NORDIG = 0x29;
    private static final int ISDB_TS_INFORMATION = 0xCD;
    private static final int ISDB_TERRESTRIAL_DELIVERY = 0xFA;
    private static final int FIRST_JAPANESE_NETWORK = 0x7880;
    private static final int LAST_JAPANESE_NETWORK = 0x7FE8;

    /** The number is empty if the service has none. */
    record LogicalChannel(String number, boolean visible) {}

    private record Stream(int id, int originalNetworkId, List<Descriptor> descriptors) {}

    private Nit() {}

    /** Whether this is ISDB-T as it is sent outside Japan. DVB may use the same tags, but after a specifier. */
    static boolean isInternationalIsdb(byte[] section, int length) {
        int network = Section.tableIdExtension(section);
        return (network < FIRST_JAPANESE_NETWORK || network > LAST_JAPANESE_NETWORK)
                && streams(section, length).stream()
                        .flatMap(stream -> stream.descriptors().stream()
                                .map(Descriptor::tag)
                                .takeWhile(tag -> tag != PRIVATE_DATA_SPECIFIER))
                        .anyMatch(tag -> tag == ISDB_TERRESTRIAL_DELIVERY || tag == ISDB_TS_INFORMATION);
    }

    /** The numbers of one stream's services, by service_id. An original network of -1 matches any. */
    static Map<Integer, LogicalChannel> channels(
            List<byte[]> sections, int transportStreamId, int originalNetworkId, List<Integer> serviceIds) {
        Map<Integer, LogicalChannel> channels = new HashMap<>();
        for (byte[] section : sections) {
            boolean isdb = isInternationalIsdb(section, section.length);
            for (Stream stream : streams(section, section.length)) {
                if (stream.id() != transportStreamId
                        || (originalNetworkId >= 0 && stream.originalNetworkId() != originalNetworkId)) {
                    continue;
                }
                if (isdb) {
                    readRemoteControlKey(stream.descriptors(), serviceIds, channels);
                } else {
                    readDescriptors(stream.descriptors(), channels);
                }
            }
        }
        return channels;
    }

    private static List<Stream> streams(byte[] section, int length) {
        FieldReader in = FieldReader.ofBody(section, length);
        in.skip(in.u16() & 0x0FFF); // network descriptors
        FieldReader loop = in.slice(in.u16() & 0x0FFF);
        List<Stream> streams = new ArrayList<>();
        while (loop.has(6)) {
            streams.add(new Stream(loop.u16(), loop.u16(), loop.descriptors(loop.u16() & 0x0FFF)));
        }
        return streams;
    }

    /**
     * ISDB-T's number is the station's remote_control_key_id, a dot, and what the service_id ends in: two bits of type
     * as the tens, and three that count from 1. So television is 7.1 and 7.2, and the service for phones 7.31.
     */
    private static void readRemoteControlKey(
            List<Descriptor> descriptors, List<Integer> serviceIds, Map<Integer, LogicalChannel> channels) {
        for (Descriptor descriptor : descriptors) {
            int key = descriptor.tag() == ISDB_TS_INFORMATION ? new FieldReader(descriptor.body()).u8() : 0;
            if (key > 0) {
                serviceIds.forEach(id ->
                        channels.put(id, new LogicalChannel(key + "." + ((id >> 3 & 3) * 10 + (id & 7) + 1), true)));
            }
        }
    }

    /** The tags are private, but 0x83 means the same in EACEM, the UK, NorDig and Australia, specifier or none. */
    private static void readDescriptors(List<Descriptor> descriptors, Map<Integer, LogicalChannel> channels) {
        long specifier = 0;
        for (Descriptor descriptor : descriptors) {
            FieldReader in = new FieldReader(descriptor.body());
            if (descriptor.tag() == PRIVATE_DATA_SPECIFIER) {
                specifier = in.u32();
            } else if (descriptor.tag() == LOGICAL_CHANNELS) {
                readEntries(in, specifier == NORDIG ? 0x3FFF : 0x03FF, channels);
            } else if (descriptor.tag() == NORDIG_CHANNEL_LISTS && specifier == NORDIG) {
                while (in.has(6)) {
                    in.skip(1); // channel_list_id
                    in.skip(in.u8() + 3); // channel_list_name, country_code
                    readEntries(in.slice(in.u8()), 0x03FF, channels);
                }
            }
        }
    }

    private static void readEntries(FieldReader in, int numberMask, Map<Integer, LogicalChannel> channels) {
        while (in.has(4)) {
            int serviceId = in.u16();
            int field = in.u16(); // visible_service_flag 1, reserved, logical_channel_number
            int number = field & numberMask;
            channels.putIfAbsent(
                    serviceId, new LogicalChannel(number == 0 ? "" : Integer.toString(number), (field & 0x8000) != 0));
        }
    }
}
