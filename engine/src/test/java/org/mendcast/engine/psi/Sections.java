package org.mendcast.engine.psi;

/** Frames the bodies of tables that only tests write. */
public final class Sections {
    private Sections() {}

    public static byte[] build(int tableId, int extension, int version, byte[] body) {
        return Section.build(tableId, extension, version, body);
    }

    public static byte[] build(int tableId, int extension, int version, int number, int lastNumber, byte[] body) {
        return Section.build(tableId, extension, version, number, lastNumber, body);
    }
}
