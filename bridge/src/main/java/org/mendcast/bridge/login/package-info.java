/** Who may manage the bridge: the password, sessions and API tokens. */
@NullMarked
package org.mendcast.bridge.login;

import org.jspecify.annotations.NullMarked;
