package org.mendcast.hdhomerun;

import java.io.IOException;
import java.util.List;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;

/**
 * One generation's way of working a device at one address. An {@link IOException} means that the device did not answer
 * there, and a {@link TunerException} that it did and said no.
 */
interface Driver {
    List<TunerChannel> channels() throws IOException, TunerException;

    TunerStream open(TunerChannel channel) throws IOException, TunerException, InterruptedException;

    void scan(ScanProgress progress) throws IOException, TunerException, InterruptedException;
}
