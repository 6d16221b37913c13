package org.mendcast.engine.frames;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.mendcast.engine.frames.Transmitter.Packet;

/** What bad reception does to a list of packets. */
final class Damage {
    private Damage() {}

    /** Bursts of one to twelve packets, which take this share of those between two times. */
    static List<Packet> bursts(List<Packet> packets, double share, double fromSeconds, double toSeconds, long seed) {
        Random random = new Random(seed);
        List<Packet> received = new ArrayList<>();
        int left = 0;
        for (Packet packet : packets) {
            boolean exposed = packet.seconds() >= fromSeconds && packet.seconds() < toSeconds;
            if (left == 0 && exposed && random.nextDouble() < share / 6.5) {
                left = 1 + random.nextInt(12);
            }
            if (left > 0) {
                left--;
            } else {
                received.add(packet);
            }
        }
        return received;
    }

    static List<Packet> outage(List<Packet> packets, double fromSeconds, double toSeconds) {
        return packets.stream()
                .filter(packet -> packet.seconds() < fromSeconds || packet.seconds() >= toSeconds)
                .toList();
    }

    /** Loses this many packets of one PID. */
    static List<Packet> hole(List<Packet> packets, int pid, double atSeconds, int count) {
        List<Packet> received = new ArrayList<>(packets);
        for (int i = 0; i < count; i++) {
            received.remove(indexAt(received, pid, atSeconds));
        }
        return received;
    }

    /** Changes the last bytes of one packet, and sets no flag. */
    static List<Packet> wrongBytes(List<Packet> packets, int pid, double atSeconds, int count) {
        int index = indexAt(packets, pid, atSeconds);
        byte[] bytes = packets.get(index).bytes().clone();
        for (int at = bytes.length - count; at < bytes.length; at++) {
            bytes[at] = (byte) (bytes[at] == 0x55 ? 0x56 : 0x55);
        }
        List<Packet> received = new ArrayList<>(packets);
        received.set(index, new Packet(packets.get(index).ticks(), bytes));
        return received;
    }

    static List<Packet> scrambled(List<Packet> packets, double fromSeconds, double toSeconds) {
        return packets.stream()
                .map(packet -> {
                    byte[] bytes = packet.bytes().clone();
                    bytes[3] |= (byte) (packet.seconds() >= fromSeconds && packet.seconds() < toSeconds ? 0x80 : 0);
                    return new Packet(packet.ticks(), bytes);
                })
                .toList();
    }

    static List<byte[]> bytes(List<Packet> packets) {
        return packets.stream().map(Packet::bytes).toList();
    }

    private static int indexAt(List<Packet> packets, int pid, double seconds) {
        int index = 0;
        while (packets.get(index).pid() != pid || packets.get(index).seconds() < seconds) {
            index++;
        }
        return index;
    }
}
