switch (weather) {
case FOG:
  start_compressor(horn, FULL_PRESSURE);
  break;
case GALE:
  close_shutters(gallery, WINDWARD_SIDE);
  break;
case CALM:
  lower_landing_stage(jetty);
  break;
}
