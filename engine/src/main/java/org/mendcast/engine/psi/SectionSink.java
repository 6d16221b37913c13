package org.mendcast.engine.psi;

/** Takes whole sections, which begin at index 0. The bytes belong to the caller again when the call returns. */
@FunctionalInterface
public interface SectionSink {
    void onSection(byte[] section, int length);
}
