switch (light) {
  case RED:
    stop();
    break;
  case GREEN:
    go();
    break;
  case AMBER:
    slow();
    break;
  case OFF:
    look();
    break;
}
