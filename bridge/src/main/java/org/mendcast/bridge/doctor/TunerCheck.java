package org.mendcast.bridge.doctor;

import static org.mendcast.bridge.doctor.Finding.Subject.TUNERS;

import java.util.List;
import org.mendcast.bridge.pool.Tuners;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;

/** Asks each device what it is and what it receives. It takes no tuner, so no recording is disturbed. */
final class TunerCheck {
    private TunerCheck() {}

    static List<Finding> of(List<String> urls, Tuners.Drivers drivers) {
        if (urls.isEmpty()) {
            return List.of(Finding.problem(TUNERS, "There is no tuner. Add one on the page, or give serve --tuner."));
        }
        // A device that is switched off takes seconds to give up on.
        return urls.parallelStream().map(url -> check(url, drivers)).toList();
    }

    private static Finding check(String url, Tuners.Drivers drivers) {
        try {
            TunerDevice device = drivers.device(url);
            DeviceInfo info = device.describe();
            long channels = device.channels().stream()
                    .filter(each -> !each.copyProtected())
                    .count();
            String name = info.name() + " at " + url;
            return channels == 0
                    ? Finding.problem(
                            TUNERS, name + " has no channel that it can stream. Scan for channels on the page.")
                    : Finding.ok(
                            TUNERS, name + " answers. Tuners: " + info.tunerCount() + ". Channels: " + channels + ".");
        } catch (TunerException failure) {
            return Finding.problem(TUNERS, failure);
        }
    }
}
