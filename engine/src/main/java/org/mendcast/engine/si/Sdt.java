package org.mendcast.engine.si;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mendcast.engine.psi.Descriptor;
import org.mendcast.engine.psi.Section;

/** The service description table of the stream that carries it (EN 300 468, 5.2.3), by service_id. */
record Sdt(int originalNetworkId, Map<Integer, Entry> services) {
    static final int PID = 0x11;
    static final int TABLE_ID = 0x42;

    private static final int SERVICE_DESCRIPTOR = 0x48;

    /** {@code type} is the service_type of table 87. */
    record Entry(String name, int type, boolean scrambled) {
        boolean isRadio() {
            return type == 0x02 || type == 0x07 || type == 0x0A;
        }

        boolean isTelevision() {
            return type == 0x01 || type == 0x16 || isHighDefinition();
        }

        boolean isHighDefinition() {
            return type == 0x11 || (type >= 0x19 && type <= 0x20);
        }
    }

    /** The original network is -1 if there are no sections. */
    static Sdt parse(List<byte[]> sections, DvbText text) {
        int originalNetworkId = -1;
        Map<Integer, Entry> services = new LinkedHashMap<>();
        for (byte[] section : sections) {
            originalNetworkId = Section.u16(section, Section.HEADER_SIZE);
            FieldReader in = FieldReader.ofBody(section, section.length);
            in.skip(3); // original_network_id 16, reserved 8
            while (in.has(5)) {
                int serviceId = in.u16();
                in.skip(1); // reserved 6, EIT flags 2
                int flags = in.u16(); // running_status 3, free_CA_mode 1, descriptors_loop_length 12
                for (Descriptor descriptor : in.descriptors(flags & 0x0FFF)) {
                    if (descriptor.tag() == SERVICE_DESCRIPTOR) {
                        FieldReader body = new FieldReader(descriptor.body());
                        int type = body.u8();
                        body.text(text); // service_provider_name
                        String name = TextCleaner.oneLine(body.text(text));
                        services.putIfAbsent(serviceId, new Entry(name, type, (flags & 0x1000) != 0));
                    }
                }
            }
        }
        return new Sdt(originalNetworkId, services);
    }
}
