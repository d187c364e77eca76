lamps.lightAll = function(wicks){
  var lit = [];

  for (var k = 0; k < wicks.length; ++k) {
    lit.push(lamps.lightOneWick(wicks[k]));
  }

  return lit;
};

// The keeper writes each of them in the register.
