switch (weather) {
  case CALM:
    lower_landing_stage(jetty);
    break;
  case FOG:
    start_compressor(horn, FULL_PRESSURE);
    break;
  case GALE:
    close_shutters(gallery, WINDWARD_SIDE);
    break;
}
