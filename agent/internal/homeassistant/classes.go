package homeassistant

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/inkling-edge/inkling/agent/config"
)

const (
	energyUnits   = "kWh,Wh,mWh,MWh,GWh,TWh,J,kJ,MJ,GJ,cal,kcal,Mcal,Gcal"
	pressureUnits = "hPa,Pa,mPa,kPa,bar,cbar,mbar,mmHg,inHg,inH₂O,psi"
	speedUnits    = "m/s,km/h,mph,kn,ft/s,in/s,mm/s,m/min,Beaufort"
	rainRateUnits = "mm/h,mm/d,in/h,in/d"
	volumeUnits   = "L,mL,m³,gal,fl. oz.,ft³,CCF,MCF"
	dust          = "μg/m³"
	anyUnit       = "*"
)

// classUnits has the device classes of Home Assistant's numeric sensors, and the units that each takes.
var classUnits = map[string]string{
	"absolute_humidity": "g/m³,mg/m³", "apparent_power": "VA,mVA,kVA", "aqi": "", "area": "m²,cm²,km²,mm²,in²,ft²,yd²,mi²,ac,ha",
	"atmospheric_pressure": pressureUnits, "battery": "%", "blood_glucose_concentration": "mg/dL,mmol/L",
	"carbon_dioxide": "ppm", "carbon_monoxide": "ppm,ppb,mg/m³," + dust, "conductivity": "S/cm,mS/cm,μS/cm", "current": "A,mA",
	"data_rate": "bit/s,kbit/s,Mbit/s,Gbit/s,B/s,kB/s,MB/s,GB/s,KiB/s,MiB/s,GiB/s",
	"data_size": "bit,kbit,Mbit,Gbit,B,kB,MB,GB,TB,PB,EB,ZB,YB,KiB,MiB,GiB,TiB,PiB,EiB,ZiB,YiB",
	"distance":  "m,km,cm,mm,mi,nmi,yd,ft,in", "duration": "s,min,h,d,ms,μs",
	"energy": energyUnits, "energy_distance": "kWh/100km,Wh/km,mi/kWh,km/kWh", "energy_storage": energyUnits,
	"frequency": "Hz,mHz,kHz,MHz,GHz", "gas": "m³,L,ft³,CCF,MCF", "humidity": "%", "illuminance": "lx", "irradiance": "W/m²,BTU/(h⋅ft²)",
	"moisture": "%", "monetary": anyUnit, "nitrogen_dioxide": dust + ",ppb,ppm", "nitrogen_monoxide": dust + ",ppb", "nitrous_oxide": dust,
	"ozone": dust + ",ppb,ppm", "ph": "", "pm1": dust, "pm10": dust, "pm25": dust, "pm4": dust,
	"power": "W,kW,mW,MW,GW,TW", "power_factor": "%", "precipitation": "mm,cm,in", "precipitation_intensity": rainRateUnits,
	"pressure": pressureUnits, "reactive_energy": "varh,kvarh", "reactive_power": "var,mvar,kvar",
	"signal_strength": "dB,dBm", "sound_pressure": "dB,dBA", "speed": speedUnits + "," + rainRateUnits, "sulphur_dioxide": dust + ",ppb",
	"temperature": "°C,°F,K", "temperature_delta": "°C,°F,K",
	"volatile_organic_compounds": dust + ",mg/m³", "volatile_organic_compounds_parts": "ppm,ppb", "voltage": "V,mV,μV,kV,MV",
	"volume": volumeUnits, "volume_storage": volumeUnits, "volume_flow_rate": "L/min,L/h,L/s,mL/s,m³/h,m³/min,m³/s,ft³/min,gal/d,gal/h,gal/min",
	"water": "L,m³,gal,ft³,CCF,MCF", "weight": "kg,g,mg,μg,oz,lb,st", "wind_direction": "°", "wind_speed": speedUnits,
}

// otherClasses are those of binary sensors alone, and of sensors that hold no number.
const otherClasses = "battery_charging cold connectivity door garage_door heat light lock motion moving occupancy opening plug presence " +
	"problem running safety smoke sound tamper update vibration window date enum timestamp uptime"

// Rejection says why Home Assistant would reject a sensor of this class and unit, or returns "".
// A class that is not listed here may be newer than this program, and passes.
func Rejection(class, unit string) string {
	units, known := classUnits[class]
	unit = strings.ReplaceAll(unit, "\u00b5", "\u03bc") // as Home Assistant does with the micro sign
	switch {
	case slices.Contains(strings.Fields(otherClasses), class):
		return fmt.Sprintf("%q is no class of numeric sensors in Home Assistant; remove it", class)
	case class != strings.ToLower(class):
		return fmt.Sprintf("Home Assistant spells its classes in lower case, as in %q", strings.ToLower(class))
	case !known || unit == "" || units == anyUnit || slices.Contains(strings.Split(units, ","), unit):
		return ""
	case units == "":
		return fmt.Sprintf("Home Assistant takes no unit with %q; remove one of the two", class)
	}
	return fmt.Sprintf("Home Assistant rejects %q with the unit %q; use one of %s, or another class", class, unit, strings.ReplaceAll(units, ",", ", "))
}

// Check returns a fault for each target whose class Home Assistant would reject, and a doubt for each that is not known here.
func Check(cfg *config.Config) (faults, doubts error) {
	for i, s := range cfg.Sensors {
		if !slices.ContainsFunc(cfg.Models, func(m config.Model) bool { return m.Target == i }) {
			continue
		}
		if why := Rejection(s.DeviceClass, s.Unit); why != "" {
			faults = errors.Join(faults, fmt.Errorf("sensor.%s.device_class: %s", s.Name, why))
		} else if _, known := classUnits[s.DeviceClass]; !known && s.DeviceClass != "" {
			doubts = errors.Join(doubts, fmt.Errorf("sensor.%s.device_class: %q is not a known class of Home Assistant; check its spelling", s.Name, s.DeviceClass))
		}
	}
	return faults, doubts
}

// classOf leaves out a class that would cost the entity.
func classOf(s *config.Sensor) string {
	if Rejection(s.DeviceClass, s.Unit) != "" {
		return ""
	}
	return s.DeviceClass
}
