lamps.lightAll = function(wicks) {
  return wicks.map(lamps.lightOneWick);
};


// The keeper writes each of them in the register.
