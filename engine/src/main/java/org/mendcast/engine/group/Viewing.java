package org.mendcast.engine.group;

import org.mendcast.engine.link.ServiceKey;

/**
 * A service that someone in this household is watching.
 *
 * @param name as broadcast, which finds the same service on other transmitters
 */
public record Viewing(ServiceKey service, String name, boolean damaged) {}
