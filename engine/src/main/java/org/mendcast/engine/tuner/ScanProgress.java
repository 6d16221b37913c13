package org.mendcast.engine.tuner;

/** Hears how far a channel scan has come. */
@FunctionalInterface
public interface ScanProgress {
    void onProgress(int percent, int channelsFound);
}
