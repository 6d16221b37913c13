package org.mendcast.engine.repair;

import org.mendcast.engine.link.ServiceKey;

/** The household's tuners, as far as other members may borrow them. */
@FunctionalInterface
public interface Lender {
    Lender NONE = (service, mayTune) -> {};

    /**
     * A member watches this service, and repeats its wish every few seconds while it does. The lender may later open
     * a channel for it, and closes that when the wishes stop. Must not block.
     *
     * @param mayTune the member's reception is damaged, so an idle tuner is worth tuning
     */
    void onWanted(ServiceKey service, boolean mayTune);
}
