/** A street of real bridges on loopback, with a built-in broadcast, stand-in tuners and bad weather. */
@NullMarked
package org.mendcast.bridge.demo;

import org.jspecify.annotations.NullMarked;
