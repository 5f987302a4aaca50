package config

import "slices"

func readMonitor(t table, c *Config) Monitor {
	t.allow(monitorSection)
	if advice := levelAdvice(t.name()); advice != "" {
		t.failf("", "%s", advice)
	} else if slices.Contains(c.Names(), t.name()) {
		t.failf("", "a model has this name too; rename one, since they would share topics")
	}
	return Monitor{
		Name:        t.name(),
		Sensors:     readWatched(t, c.Sensors),
		Every:       t.period("every", 0),
		LearnFor:    t.period("learn_for", 0),
		AcceptAfter: t.periodOrNever("accept_after", 2*day),
		Sensitivity: t.numberIn("sensitivity", 1, 0.01, 100),
	}
}

func readWatched(t table, sensors []Sensor) (watched []int) {
	faults := len(t.doc.faults)
	names := t.texts("sensors", "power")
	if len(names) > maxWatched {
		t.failf("sensors", "there are %d, and a monitor takes at most %d; split it", len(names), maxWatched)
		return nil
	} else if len(names) == 0 && len(t.doc.faults) == faults && t.values["sensors"] != unreadable {
		t.failf("sensors", `missing; list those to watch, as in sensors = ["power", "flow"]`)
	}
	for _, name := range names {
		switch i := findSensor(t, sensors, "sensors", name); {
		case i < 0:
		case sensors[i].Ahead:
			t.failf("sensors", "the readings of %q are ahead, so they say nothing of the present; remove it", name)
		case slices.Contains(watched, i):
			t.failf("sensors", "%q is listed twice; remove one", name)
		default:
			watched = append(watched, i)
		}
	}
	return watched
}
