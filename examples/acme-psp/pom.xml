<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.springframework.boot</groupId>
    <artifactId>spring-boot-starter-parent</artifactId>
    <version>3.5.16</version>
    <relativePath/>
  </parent>

  <groupId>example.acme</groupId>
  <artifactId>acme-psp</artifactId>
  <version>1</version>

  <properties>
    <java.version>17</java.version>
    <cardlane.version>0.1.0</cardlane.version>
    <!-- Spring Boot's parent would put its own, unpatched versions in place of Cardlane's. -->
    <netty.version>4.1.141.Final</netty.version>
    <jackson-bom.version>2.21.9</jackson-bom.version>
    <sqlite-jdbc.version>3.54.1.0</sqlite-jdbc.version>
    <postgresql.version>42.7.15</postgresql.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.cardlane</groupId>
      <artifactId>cardlane</artifactId>
      <version>${cardlane.version}</version>
    </dependency>

    <dependency>
      <groupId>io.cardlane</groupId>
      <artifactId>cardlane</artifactId>
      <version>${cardlane.version}</version>
      <classifier>contract</classifier>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-test</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.wiremock</groupId>
      <artifactId>wiremock-standalone</artifactId>
      <version>3.13.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
