switch (light) {
case RED:
  stop();
  break;
case AMBER:
  slow();
  break;
case GREEN:
  go();
  break;
case OFF:
  look();
  break;
}
