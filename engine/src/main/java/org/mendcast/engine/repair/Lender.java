package org.mendcast.engine.repair;

import org.mendcast.engine.link.PeerId;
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

    /**
     * A member that watches this service has chosen this household to keep an idle tuner on it, in case of damage; or
     * has not, or no longer. It too is repeated every few seconds. Must not block.
     */
    default void onStandbyWanted(ServiceKey service, PeerId member, boolean wanted) {}
}
