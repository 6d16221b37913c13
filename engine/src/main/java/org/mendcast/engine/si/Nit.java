package org.mendcast.engine.si;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.psi.Descriptor;

/** Reads logical channel numbers from the network information table (EN 300 468, 5.2.1). */
final class Nit {
    static final int PID = 0x10;
    static final int TABLE_ID = 0x40;

    private static final int PRIVATE_DATA_SPECIFIER = 0x5F;
    private static final int LOGICAL_CHANNELS = 0x83;
    private static final int NORDIG_CHANNEL_LISTS = 0x87;
    private static final long NORDIG = 0x29;

    /** A number of 0 means that the service has none. */
    record LogicalChannel(int number, boolean visible) {}

    private Nit() {}

    /** The numbers of one stream's services, by service_id. An original network of -1 matches any. */
    static Map<Integer, LogicalChannel> channels(List<byte[]> sections, int transportStreamId, int originalNetworkId) {
        Map<Integer, LogicalChannel> channels = new HashMap<>();
        for (byte[] section : sections) {
            FieldReader in = FieldReader.ofBody(section, section.length);
            in.skip(in.u16() & 0x0FFF); // network descriptors
            FieldReader streams = in.slice(in.u16() & 0x0FFF);
            while (streams.has(6)) {
                int stream = streams.u16();
                int network = streams.u16();
                List<Descriptor> descriptors = streams.descriptors(streams.u16() & 0x0FFF);
                if (stream == transportStreamId && (originalNetworkId < 0 || network == originalNetworkId)) {
                    readDescriptors(descriptors, channels);
                }
            }
        }
        return channels;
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
            channels.putIfAbsent(serviceId, new LogicalChannel(field & numberMask, (field & 0x8000) != 0));
        }
    }
}
