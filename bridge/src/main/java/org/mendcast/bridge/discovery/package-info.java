/** Finding tuners, and being found by media servers. With {@code --discovery off} none of it touches the network. */
@NullMarked
package org.mendcast.bridge.discovery;

import org.jspecify.annotations.NullMarked;
